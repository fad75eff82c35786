#pragma once

#include "tracer/estimators/integrator.hpp"
#include "tracer/estimators/resampling.hpp"
#include "tracer/estimators/splitting.hpp"
#include "tracer/lights/equi_angular.hpp"

namespace airlight {

/// The fast estimator: one loop over rays, for every scene.
///
/// Scenery ends a ray, at a surface or at a collision in dense media. The light of the layered media before that point
/// is the guide's prediction, plus residuals at sampled distances. Each residual is the truth less the prediction, and
/// its rays meet the real scene, so a wrong guide costs noise and never bias. Each term gets samples in proportion to
/// what it is expected to bring to the pixel.
///
/// For light that the guide does not predict, all media count as dense, and the same loop is null tracking.
class FastIntegrator final : public Integrator {
public:
    FastIntegrator(const World& world, Layers& layers, bool spheres_apart);

    unsigned paths_per_sample(bool on_edge) const override;
    void add_radiance(const CameraPath& camera, Random& random) override;

    /// The strata's dimensions. A resampled direction takes three.
    enum Dimension : unsigned {
        pixel_area = 0,
        direct_distance = 2,
        diffuse_distance = 3,
        layered_direction = 4,
        fog_distance = 7,
        surface_direction = 8,
        dense_distance = 11,
        fog_direction = 12,
        sun_disc = 16,
        surface_roulette = 18,
        fog_roulette = 19,
    };

private:
    struct Branch : Path {
        /// Whether the sky is open to the ray, so that the prediction is a useful control variate. In a room or a
        /// cloud, the control variate's coefficient is 0.
        bool under_open_sky = true;
        bool from_dense = false;      ///< The ray starts at a collision in dense media
        float sun_transmittance = 0;  ///< At the last vertex
        /// The density with which sun-directed subpaths make this path, over that with which the walk does.
        double mis_pdf_ratio = 0;
    };

    /// How a vertex would send a subpath toward the sun.
    struct SubpathPlan {
        const PhaseFunction* shape = nullptr;
        double chance = 0;
    };

    // fast.cpp: the loop over rays.
    void set_group_chances(const Branch& camera_branch, const Hit& hit);
    void trace_path(const Branch& camera_branch, const Hit& hit, const LightGroup& lights);
    void trace_ray(Branch& branch, const Hit& hit);
    void end_at_hit(Branch& branch, const Hit& hit);
    void end_at_collision(Branch& branch);
    Branch behind_thin_media(Branch branch, double distance);
    void sample_thin_media(const Branch& branch, double distance);
    void sample_fog(Branch branch, double distance);
    bool is_guided() const { return lights_->guided_sun.has_value(); }
    Tracker& dense_tracker() { return is_guided() ? dense_tracker_ : tracker_; }
    /// A uniform number, which is stratified if the branch is on the camera's ray, where it has the given order.
    double draw(const Branch& branch, int camera_order, unsigned dimension) {
        return branch.order == camera_order ? camera_->strata.at(camera_->index, dimension, *random_)
                                            : random_->uniform();
    }

    // residuals.cpp: the control variate along a ray.
    void add_prediction(const Branch& branch, double distance);
    void add_colour_of_prediction(const Branch& branch, const Hit& hit);
    void sample_residuals(const Branch& branch);
    Branch move_to_layered_vertex(Branch branch, double distance, float weight);
    Packet in_band(const Packet& prediction) const { return world_.guide->in_band(prediction, sun_, *band_); }
    Packet control_variate(const Branch& branch, const Packet& prediction) const {
        return branch.under_open_sky ? in_band(prediction) : 0;
    }

    // scattering.cpp: what happens at a vertex.
    void scatter(Branch& branch, bool in_dense_media);
    Packet sample_lights(Branch& branch);
    void sample_lamp_along_ray(const Branch& branch);
    void walk_on(Branch& branch, const Packet& expected, bool in_dense_media);
    void take_step(Branch branch, bool in_dense_media);
    void resample_directions(const Branch& branch, const LocalLight& light, Dimension dimension);
    Packet sample_sun_by_share(Branch& branch, const LocalLight& light);

    // sun_subpaths.cpp
    SubpathPlan plan_subpath(const Branch& branch) const;
    void update_mis_pdf_ratio(Branch& branch, const SubpathPlan& plan) const;
    Branch start_subpath(Branch branch, const SubpathPlan& plan) const;
    void trace_subpath(Branch branch);
    Packet sample_key_light(Branch& branch);

    bool equi_angular_;  ///< Whether rays also sample lamps along themselves
    const Medium* fog_;
    Tracker dense_tracker_;
    Tracker thin_tracker_;
    Tracker layered_tracker_;
    Tracker fog_tracker_;

    const CameraPath* camera_ = nullptr;
    std::vector<Hit> camera_hits_;
    std::vector<float> group_chances_;
    const LightGroup* lights_ = nullptr;  ///< In hand, with its number in the guide if it has one
    std::size_t sun_ = 0;
    Splitter splitter_;
    std::vector<Branch> waiting_;
    RayProfile profile_;
    Vertex collision_;
    Vertex split_vertex_;
    DirectionResampler resampler_;
    EquiAngularSampler along_ray_;
};

}  // namespace airlight
