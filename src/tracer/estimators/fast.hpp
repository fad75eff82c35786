#pragma once

#include "tracer/estimators/integrator.hpp"
#include "tracer/estimators/resampling.hpp"
#include "tracer/estimators/splitting.hpp"
#include "tracer/estimators/walk_light.hpp"
#include "tracer/lights/equi_angular.hpp"
#include "tracer/media/cloud_tracker.hpp"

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
        lamp_along_ray = 20,
        lamp_at_vertex = 22,
        lamp_to_connect = 24,
    };

private:
    struct Branch : Path {
        /// Whether the sky is open to the ray, so that the prediction is a useful control variate. In a room or a
        /// cloud, the control variate's coefficient is 0.
        bool under_open_sky = true;
        bool from_dense = false;     ///< The ray starts at a collision in dense media
        bool is_subpath = false;     ///< It heads for the sun, and gathers only the sunlight that dense media scatter
        std::uint32_t daylight = 0;  ///< Its place in `daylights_`
        float importance = 1;        ///< The light about it, over what the walk would otherwise expect
        float flight_rate = 1;       ///< Of collisions in those, over their true rate
        /// The density with which sun-directed subpaths make this path, over that with which the walk does.
        double mis_pdf_ratio = 0;
    };

    /// What falls on the media that a walk is in: the sun's irradiance, and the sky's mean radiance.
    struct Daylight {
        Packet sun;
        Packet sky;
    };

    /// A lamp, and how many connections to it a vertex makes on average.
    struct LampChoice {
        const Lamp& lamp;
        double count;
    };

    /// A vertex that aims at glints, and its rays.
    struct Aiming {
        Vertex vertex;
        std::vector<Mirrors::Aim> aims;
    };

    // fast.cpp: the loop over rays.
    void set_group_chances(const Branch& camera_branch, const Hit& hit);
    void trace_path(const Branch& camera_branch, const Hit& hit, const LightGroup& lights);
    void trace_ray(Branch& branch, const Hit& hit);
    template <class LightEnd>
    void light_end_and_thin_media(Branch& branch, double distance, bool predicted, LightEnd light_end, bool has_end);
    void end_at_hit(Branch& branch, const Hit& hit);
    void end_at_collision(Branch& branch);
    bool part_lanes(const Branch& branch);
    void go_round_bend(Branch branch);
    Branch behind_thin_media(Branch branch, double distance);
    void sample_thin_media(const Branch& branch, double distance);
    void sample_fog(Branch branch, double distance);
    bool is_covered(const Vec3& point) const { return lights_->diffusion && lights_->diffusion->is_covered(point); }
    bool is_guided() const { return lights_->guided_sun.has_value(); }
    Tracker& dense_tracker() { return is_guided() ? dense_tracker_ : tracker_; }
    /// A uniform number, which is stratified if the branch is on the camera's ray, where it has the given order.
    double draw(const Branch& branch, int camera_order, unsigned dimension) {
        return branch.order == camera_order ? camera_->strata.at(camera_->index, dimension, *random_)
                                            : random_->uniform();
    }

    // dense_rays.cpp
    CloudTracker::End fly_in_cloud(Branch& branch);
    void trace_camera_ray_through_dense_media(const Branch& branch, const Hit& hit);
    bool survives_leaving_dense_media(Branch& branch);

    // residuals.cpp: the control variate along a ray.
    void add_prediction(const Branch& branch, double distance);
    void add_colour_of_prediction(const Branch& branch, const Hit& hit);
    void predict_response(const Branch& branch);
    void add_predicted_sunlight(const Branch& branch, const Packet& light);
    void sample_residuals(const Branch& branch);
    Branch move_to_layered_vertex(Branch branch, double distance, float weight);
    Packet in_band(const Packet& prediction) const { return world_.guide->in_band(prediction, sun_, *band_); }
    Packet control_variate(const Branch& branch, const Packet& prediction) const {
        return branch.under_open_sky ? in_band(prediction) : 0;
    }

    // scattering.cpp: what happens at a vertex.
    void scatter(Branch& branch, bool in_dense_media);
    void predict_polarised_sky(const Branch& branch);
    void resample_directions(const Branch& branch, const LocalLight& light, Dimension dimension);
    Packet sample_sun_by_share(const Branch& branch, const Packet& expected);

    // random_walk.cpp: going on with no control variate.
    void look_up_daylight(Branch& branch, const Vec3& point);
    WalkLight light_among_dense_media() const;
    WalkLight light_for_walk(const Branch& branch, bool in_dense_media) const;
    void walk(Branch& branch, bool in_dense_media);
    void walk_on(Branch& branch, const Packet& expected, const WalkLight& light, bool in_dense_media);
    void take_step(Branch& branch, const WalkLight& light);
    void update_mis_pdf_ratio(Branch& branch, const WalkLight& light, double pdf) const;
    void send_subpath(const Branch& branch, const WalkLight& light);
    bool fly_subpath(Branch& branch);
    void trace_subpath(Branch& branch);

    // glints.cpp
    void gather_glints(const Path& path);
    void aim_at_lights(const Path& path);
    template <class Visit>
    void for_each_glint(const Path& path, const GlintSource& source, Aiming& aiming, const Visit& visit);
    Hit fly_to_surface(Path& path);
    void follow_mirrors(Path& path);

    // lamplight.cpp
    float importance_of_lamplight(const Packet& weight) const;
    void sample_lamp_along_ray(const Branch& branch);
    void walk_from_near_lamp(Branch branch);
    void gather_lamplight(Branch& branch);
    double share_of_walk(const Branch& branch, const Lamp& lamp, double choice) const;
    void connect_to_lamps(const Branch& branch);
    void connect_through_medium(const Branch& branch, const LampChoice& chosen, const Vec3& point);
    void connect_through_surface(const Branch& branch, const LampChoice& chosen, const Ray& emitted);
    void finish_connection(const Branch& branch, const LampChoice& chosen, const Packet& strength, const Hit& hit = {});
    double pdf_of_connections(const LampChoice& chosen, const Vec3& from) const;
    double pdf_of_walk(const Vec3& from, double direction_pdf) const;

    bool aims_at_lamps_;  ///< Whether paths seek out the light near lamps, or only sample them from where they scatter
    bool equi_angular_;   ///< And whether there are media to do that in, along the camera's ray
    const Medium* fog_;
    Tracker dense_tracker_;
    Tracker thin_tracker_;
    Tracker layered_tracker_;
    Tracker fog_tracker_;
    std::optional<CloudTracker> cloud_tracker_;

    const CameraPath* camera_ = nullptr;
    std::vector<Hit> camera_hits_;
    std::vector<float> group_chances_;
    const LightGroup* lights_ = nullptr;  ///< In hand, with its number in the guide if it has one
    std::size_t sun_ = 0;
    Splitter splitter_;
    bool expects_whole_ray_ = false;
    std::vector<Daylight> daylights_;
    std::vector<Branch> waiting_;
    RayProfile profile_;
    Stokes predicted_response_;  ///< To the sunlight that scatters once along that profile
    Vertex predicted_vertex_;
    Vertex collision_;
    Vertex connected_;  ///< The vertex that connections start from
    Aiming at_lights_;
    Aiming at_images_;
    DirectionResampler resampler_;
    EquiAngularSampler along_ray_;
};

}  // namespace airlight
