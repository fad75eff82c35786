#pragma once

#include "tracer/estimators/resampling.hpp"
#include "tracer/estimators/steps.hpp"

namespace airlight {

/// The light of the media that the guide predicts: its prediction, plus residuals at sampled distances and in sampled
/// directions. Each residual is the truth less the prediction, and its rays meet the real scene, so a wrong guide costs
/// noise and never bias. Each term gets samples in proportion to what it is expected to bring to the pixel.
class Sky {
public:
    /// New rays go to `waiting`.
    Sky(PathTracer& tracer, Steps& steps, Glints& glints, std::vector<Branch>& waiting);

    /// One part of a refracted ray gets samples by its share of the whole ray's light.
    void expect_whole_ray(PathTree& tree, const Ray& whole);

    /// These two go together, for a ray as far as its end. The end is lit between them, so that the residuals can be
    /// weighed against the whole pixel.
    void add_prediction(const Branch& branch, const Hit& end);
    void sample_residuals(const Branch& branch, double distance);

    Packet transmittance(const Ray& ray, double distance) {
        return thin_tracker_.transmittance(ray, distance, tracer_.band(), tracer_.random());
    }

    /// For a vertex on a surface or in fog. The branch's weight already holds the share of light that it scatters.
    void scatter(Branch& branch, const Vertex& vertex);

private:
    // residuals.cpp: along a ray.
    void add_colour_of_prediction(const Branch& branch, const Hit& hit);
    void predict_response(const Branch& branch);
    void add_predicted_sunlight(const Branch& branch, const Packet& light);
    void sample_disc(const Branch& branch, const Vertex& vertex);
    void sample_fog(Branch branch, double distance, float weight);
    template <class AddTruth>
    void sample_residual(const Branch& branch, const RayProfile::Source& source, float rate, Dimension dimension,
                         AddTruth add_truth);

    // scattering.cpp: over directions.
    void predict_polarised_sky(const Branch& branch, const Vertex& vertex);
    void resample_directions(const Branch& branch, const Vertex& vertex, const LocalLight& light, Dimension dimension);

    Packet in_band(const Branch& branch, const Packet& prediction) const {
        return world_.guide->in_band(prediction, branch.tree->sun(), tracer_.band());
    }
    Packet control_variate(const Branch& branch, const Packet& prediction) const {
        return branch.under_open_sky ? in_band(branch, prediction) : 0;
    }

    PathTracer& tracer_;
    const World& world_;
    Steps& steps_;
    Glints& glints_;
    std::vector<Branch>& waiting_;
    Tracker thin_tracker_;
    Tracker layered_tracker_;
    Tracker fog_tracker_;
    RayProfile profile_;         ///< Of the last prediction
    Stokes predicted_response_;  ///< To the sunlight that scatters once along it
    DirectionResampler resampler_;
    Vertex vertex_;  ///< Scratch space
};

}  // namespace airlight
