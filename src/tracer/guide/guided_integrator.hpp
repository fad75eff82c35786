#pragma once

#include <span>
#include <vector>

#include "math/sobol.hpp"
#include "tracer/guide/guide.hpp"
#include "tracer/guide/place_choice.hpp"
#include "tracer/media/tracker.hpp"
#include "tracer/world.hpp"

namespace airlight {

/// The path tracer for a world that has a guide: air, ground and suns. Each thread has its own.
///
/// A ray's radiance is what the guide predicts, plus the integral of the truth less the prediction. That correction is
/// estimated at random places: some for sunlight, and others, from which the path goes on, for diffuse light. How many
/// is set by the share of the pixel that the ray is expected to bring (Vorba and Křivánek 2016). What is found at each
/// place is the world's own, so a wrong guide costs noise and never bias.
class GuidedIntegrator {
public:
    /// A sample is the mean of this many paths, which share a camera ray and its profile, and take Sobol's points.
    static constexpr unsigned paths_per_sample = 4;

    /// What a path does with each coordinate of its point. Sobol's first dimensions are the most even.
    enum Dimension { zenith, azimuth, diffuse_place, technique, direct_place };

    GuidedIntegrator(const World& world, Layers& layers);

    /// The ray ends in black at `reach`.
    void aim(const Ray& camera_ray, double reach);

    /// Adds an estimate of the radiance along that ray, less that of the suns' discs.
    void add_radiance(const Band& band, const SobolPoints::Point& point, Random& random);

    /// In spectral mode: turns the colour of the ray's prediction from the mean over a sample's bands into that over
    /// all.
    void add_other_bands(std::span<const Band* const> taken, std::span<double> channels) const;

private:
    struct Branch {
        Packet throughput;
        Ray ray;
        int order = 0;  ///< Scatterings and bounces before this ray
        bool inscattered = false;
    };

    bool predict(const Ray& ray, const Chord<double>& chord, double reach, std::size_t sun, RayProfile& profile) const;
    void trace(const Branch& branch, const RayProfile& profile, const SobolPoints::Point* point);
    void add_prediction(const Branch& branch, const RayProfile::Source& source, int order);
    void correct_direct(const Branch& branch, const PlaceChoice::Place& place, float weight);
    void correct_diffuse(const Branch& branch, const PlaceChoice::Place& place, float weight,
                         const SobolPoints::Point* point);
    Packet in_band(const Packet& prediction) const;
    Packet reach(const Ray& ray, const PlaceChoice::Place& place);
    void add(const Branch& branch, const Packet& light, int order, bool on_ground);
    double draw(const SobolPoints::Point* point, Dimension dimension) {
        return point != nullptr ? (*point)[dimension] : random_->uniform();
    }

    const World& world_;
    Layers& layers_;
    Tracker tracker_;
    const Band* band_ = nullptr;
    Random* random_ = nullptr;
    std::size_t sun_ = 0;
    Ray camera_ray_;
    bool sees_anything_ = false;
    bool uses_predictions_ = false;  ///< If not, they count as 0, and the corrections are the whole estimate
    double direct_on_camera_ray_ = 1;
    int splits_left_ = 0;
    Packet per_pixel_;   ///< For each wavelength, the share of the pixel that a predicted radiance of 1 stands for
    Packet irradiance_;  ///< Of the sun in hand
    std::vector<RayProfile> camera_profiles_;  ///< By sun
    RayProfile profile_;
    Vertex vertex_;
    std::vector<Branch> waiting_;
};

}  // namespace airlight
