#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "tracer/estimators/direct_view.hpp"
#include "tracer/estimators/path_tracer.hpp"
#include "tracer/film/sensor.hpp"
#include "tracer/glints/stray_light.hpp"

namespace airlight {

struct SampleId {
    std::size_t pixel;
    std::uint64_t index;
};

/// Turns a pixel and a sample's number into one independent estimate of each of the world's values. Each thread has its
/// own.
class PixelSampler {
public:
    PixelSampler(const World& world, const Sensor& sensor, std::uint64_t seed, std::function<bool()> may_go_on = {});
    PixelSampler(const PixelSampler&) = delete;
    PixelSampler& operator=(const PixelSampler&) = delete;

    /// The values of several samples, one after another, until the next call. Their walks share the lanes, so a few
    /// dozen at once are much quicker than one at a time. A sample's value does not depend on the others.
    ///
    /// Throws an Error that names a sample if it is not finite, or breaks a majorant. If `may_go_on` says no on the
    /// way, there are values for only the first few, and for none from then on.
    std::span<const double> sample(std::span<const SampleId> samples);

    const Counters& counters() const { return tracer_.counters; }

    /// Whether a pixel whose samples have all been black might still be lit.
    bool may_hide_light(std::size_t pixel);

    /// What its samples find only by rare chance. The draws are counted in samples.
    StrayLight stray_light(std::size_t pixel);

private:
    /// A light at infinity, or a sphere.
    struct Disc {
        const Light* light;
        const Lamp* sphere;
        Cone cone;
        Window window;
    };

    std::optional<Window> window_on_small_planet(std::size_t pixel) const;
    bool holds_edge();
    bool holds_rim(const Disc& disc);
    double most_angle_from_own_course() const;
    void turn_to(std::size_t pixel);
    std::optional<Ray> ray_in(const Window& window, double u, double v) const;
    void add_discs(const Band& band, double u, double v, Random& random);
    void move_layers(const Band& band, float weight, std::span<double> values);
    void add_radiance(CameraPath& camera, Random& random);
    void add_refracted_radiance(CameraPath camera, Random& random);
    void trace(std::size_t place, Random& random);
    void trace_all(std::span<const SampleId> samples);
    void finish_walks();
    std::span<double> part_of(std::vector<double>& values, std::size_t place) const;

    const World& world_;
    const Sensor& sensor_;
    std::uint64_t seed_;
    Layers layers_;
    PathTracer tracer_;
    std::unique_ptr<Integrator> integrator_;  ///< Null once it has been abandoned
    DirectView direct_view_;
    StrayLightMeter stray_light_;
    std::size_t pixel_ = SIZE_MAX;
    unsigned usual_path_count_;
    unsigned path_count_ = 1;
    double most_angle_ = 0;
    std::size_t tile_ = SIZE_MAX;
    std::vector<Disc> all_discs_;
    std::vector<Disc> tile_discs_;
    std::vector<Disc> discs_;
    std::vector<Segment> segments_;
    std::optional<Response> response_;
    std::vector<double> values_;
    std::size_t done_ = 0;  ///< The samples among those that are complete
    /// What walks add to those. It is kept apart, so that the order of the sums does not depend on when they end.
    std::vector<double> from_walks_;
};

}  // namespace airlight
