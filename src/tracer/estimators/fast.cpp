#include "tracer/estimators/fast.hpp"

#include <algorithm>

namespace airlight {
namespace {

constexpr unsigned usual_paths = 4;

/// A group of lights always gets a path if it is expected to bring this share of the light, and never has less than
/// this chance of one.
constexpr float share_for_certain_path = 0.05F;
constexpr float least_group_chance = 1.0F / 32;

}  // namespace

FastIntegrator::FastIntegrator(const World& world, Layers& layers, bool spheres_apart)
    : Integrator(world, layers, spheres_apart),
      aims_at_lamps_(world.lamp_sampling == Transport::Lamps::equi_angular),
      equi_angular_(aims_at_lamps_ && !world.media.all.empty()),
      fog_(world.media.thin_fog),
      dense_tracker_(world.media.dense, world.majorant_scale, Tracker::Collisions::all),
      thin_tracker_(world.media.thin, world.majorant_scale),
      layered_tracker_(world.media.layered, world.majorant_scale),
      fog_tracker_(Media(&fog_, fog_ != nullptr ? 1 : 0), world.majorant_scale) {
    if (world.media.dense_cloud != nullptr && !world.refraction)
        cloud_tracker_.emplace(world.media, world.majorant_scale);
}

/// The noise from an edge falls in proportion to the number of stratified paths, and not to its root.
unsigned FastIntegrator::paths_per_sample(bool on_edge) const { return on_edge ? Strata::most_paths : usual_paths; }

void FastIntegrator::add_radiance(const CameraPath& camera, Random& random) {
    camera_ = &camera;
    Branch branch{start_path(camera, random)};
    const Hit hit = intersect(branch);
    if (const Packet light = emitted(branch, hit, world_.all_lights); !light.is_zero())
        add(branch, light * tracker_.transmittance(camera.ray, hit.distance, camera.band, random));
    if (world_.max_order == 0) return;
    camera_hits_ = hits_;

    if (!world_.guide || random.uniform() >= world_.guide->confidence(camera.band)) {
        for (const LightGroup& group : world_.unguided_groups) trace_path(branch, hit, group);
        return;
    }

    if (hit.kind != Hit::Kind::space && scenery_.mesh_bounds()) {
        const Vec3 end =
            scenery_.shade(hit, camera.ray, camera.band, vertex_) ? vertex_.position : camera.ray.at(hit.distance);
        branch.under_open_sky = scenery_.visibility({end, world_.globe.up(end)}, infinity, hit.lamp) > 0.5F;
    }
    set_group_chances(branch, hit);
    for (std::size_t i = 0; i < group_chances_.size(); ++i) {
        if (group_chances_[i] < 1 && random.uniform() >= group_chances_[i]) continue;
        Branch weighted = branch;
        weighted.weight.scale(1 / group_chances_[i]);
        trace_path(weighted, hit, world_.light_groups[i]);
    }
}

/// By the mean radiance that each group gives the lowest point of the camera's ray. Variance is least if a chance goes
/// as the share itself. Its root leaves room for an estimate that is wrong. Lamps are only bounded, so they never take
/// paths from a sun.
void FastIntegrator::set_group_chances(const Branch& camera_branch, const Hit& hit) {
    const std::vector<LightGroup>& groups = world_.light_groups;
    group_chances_.assign(groups.size(), 1);
    if (groups.size() == 1 || !camera_branch.under_open_sky) return;

    const Ray& ray = camera_branch.ray;
    const Vec3 lowest =
        ray.at(std::clamp(-world_.globe.quick_chord(ray.origin, ray.direction).along, 0.0, hit.distance));
    const Band& band = world_.guide->solved_band(*band_);
    const auto sunlight = [&](std::size_t sun) {
        const LocalLight light = world_.guide->light_at(lowest, sun, band);
        return world_.guide->irradiance(sun, band) *
               (light.mean_radiance() + light.sunlight() * static_cast<float>(1 / (4 * pi)));
    };
    Packet all_sunlight;
    for (const LightGroup& group : groups) all_sunlight += group.guided_sun ? sunlight(*group.guided_sun) : 0;
    for (std::size_t i = 0; i < groups.size(); ++i) {
        double others = groups[i].has_lamps ? scenery_.lamps().most_irradiance(ray, hit.distance) / pi : 0;
        for (const Light* light : groups[i].distant) others += light->mean_radiance;
        const Packet own = groups[i].guided_sun ? sunlight(i) : static_cast<float>(std::min(others, 1e30));
        const float share = (where_positive(all_sunlight, min(ratio(own, all_sunlight), 1), 1) * band.used).largest();
        group_chances_[i] = std::clamp(std::sqrt(share / share_for_certain_path), least_group_chance, 1.0F);
    }
}

/// The tree of rays that gathers one group's light.
void FastIntegrator::trace_path(const Branch& camera_branch, const Hit& hit, const LightGroup& lights) {
    lights_ = &lights;
    if (scenery_.mirrors() != nullptr) aimed_lights_ = &lights;
    sun_ = lights.guided_sun.value_or(0);
    // With no prediction and no grid, expectations are throughputs, which have no unit.
    const float unguided_unit = lights.diffusion ? lights.sunlight() + lights.skylight() : 1;
    splitter_.start_pixel(is_guided() ? world_.guide->irradiance(sun_, *band_) : unguided_unit);
    waiting_.clear();
    Branch branch = camera_branch;
    branch.under_open_sky = branch.under_open_sky && !is_covered(branch.ray.origin);
    // One part of a refracted ray gets samples by its share of the whole ray's light.
    expects_whole_ray_ = camera_->whole != nullptr && is_guided() && branch.under_open_sky;
    if (expects_whole_ray_) {
        world_.guide->predict(*camera_->whole, infinity, sun_, *band_, false, profile_);
        splitter_.expect_on_camera_ray(in_band(profile_.direct.total), in_band(profile_.diffuse.total));
    }
    daylights_.assign(1, is_guided() ? Daylight{in_band(world_.guide->sunlight_on_dense(sun_, *band_)), 0}
                                     : Daylight{lights.sunlight(), lights.skylight()});
    const bool along_ray = lights.has_lamps && equi_angular_;
    if (along_ray) sample_lamp_along_ray(branch);
    trace_ray(branch, hit);
    if (along_ray) walk_from_near_lamp(camera_branch);
    while (!waiting_.empty()) {
        branch = waiting_.back();
        waiting_.pop_back();
        if (branch.is_subpath) {
            trace_subpath(branch);
            continue;
        }
        if (world_.refraction && part_lanes(branch)) continue;
        const CloudTracker::End end = fly_in_cloud(branch);
        if (end == CloudTracker::End::no_collision) {
            const Hit next = intersect(branch);
            trace_ray(branch, next);
        } else if (!branch.weight.throughput().is_zero()) {
            scatter(branch, end == CloudTracker::End::in_cloud || !is_guided());
        }
    }
}

/// If the lanes of a scattered ray must take different courses, each group of them waits as a branch of its own.
bool FastIntegrator::part_lanes(const Branch& branch) {
    if (branch.course != Refraction::shared || branch.segment != 0) return false;
    for (const auto& [course, lanes] : world_.refraction->groups_along(branch.ray, Refraction::most_scattered_angle,
                                                                       *band_, branch.weight.throughput(), *random_)) {
        Branch& parted = waiting_.emplace_back(branch);
        parted.weight.scale(lanes);
        parted.course = course;
        cut(parted);
    }
    return true;
}

/// Dense media decide where the ray ends.
void FastIntegrator::trace_ray(Branch& branch, const Hit& hit) {
    if (const Packet light = branch.order > 0 ? emitted(branch, hit, *lights_) : 0; !light.is_zero())
        add(branch, light * tracker_.transmittance(branch.ray, hit.distance, *band_, *random_));
    if (branch.order == world_.max_order) {
        if (hit.kind != Hit::Kind::bend) return;
        branch.weight.scale(tracker_.transmittance(branch.ray, hit.distance, *band_, *random_));
        return go_round_bend(branch);
    }
    Tracker& dense = dense_tracker();
    if (dense.empty()) return end_at_hit(branch, hit);

    if (branch.order == 0) return trace_camera_ray_through_dense_media(branch, hit);

    // A ray that would find nothing more by getting through is made to collide.
    const bool forced = !is_guided() && hit.kind == Hit::Kind::space;
    const auto flight = forced ? Tracker::Flight::forced : Tracker::Flight::free;
    if (dense.track(branch.ray, hit.distance, *band_, flight, branch.weight, *random_, collision_,
                    cloud_tracker_ ? 1 : branch.flight_rate)) {
        end_at_collision(branch);
    } else if (!forced && (!branch.from_dense || hit.kind == Hit::Kind::bend || survives_leaving_dense_media(branch))) {
        end_at_hit(branch, hit);
    }
}

void FastIntegrator::end_at_hit(Branch& branch, const Hit& hit) {
    if (branch.weight.throughput().is_zero()) return;
    const bool escapes = hit.kind == Hit::Kind::space;
    branch.under_open_sky = branch.under_open_sky || escapes;
    const bool predicts = is_guided() && (escapes || !is_covered(branch.ray.origin));
    if (predicts) add_prediction(branch, hit.distance);
    if (predicts && branch.order == 0) add_colour_of_prediction(branch, hit);
    light_end_and_thin_media(
        branch, hit.distance, predicts,
        [&](Branch& end) {
            if (hit.kind == Hit::Kind::bend) return go_round_bend(end);
            if (scatter_at_surface(end, hit)) scatter(end, false);
        },
        hit.kind == Hit::Kind::ground || hit.kind == Hit::Kind::mesh || hit.kind == Hit::Kind::bend);
}

/// No subpath goes beyond its first straight part, so the walk has all of the light from here on.
void FastIntegrator::go_round_bend(Branch branch) {
    if (branch.weight.throughput().is_zero()) return;
    pass_bend(branch);
    branch.mis_pdf_ratio = 0;
    waiting_.push_back(branch);
}

/// Between two collisions of a walk there is too little of the thin media to repay a prediction.
void FastIntegrator::end_at_collision(Branch& branch) {
    const double distance = length(collision_.position - branch.ray.origin);
    const bool predicts = is_guided() && !branch.from_dense && !is_covered(branch.ray.origin);
    if (predicts) add_prediction(branch, distance);
    light_end_and_thin_media(
        branch, distance, predicts,
        [&](Branch& end) {
            look_up_daylight(end, collision_.position);
            end.weight.scale(dense_tracker().albedo());
            std::swap(vertex_, collision_);
            if (!end.weight.throughput().is_zero()) scatter(end, true);
        },
        true);
}

/// The end is lit first, so that the thin media can be weighed against the whole pixel. With no prediction they are
/// tracked, and only a camera ray takes both them and the end.
template <class LightEnd>
void FastIntegrator::light_end_and_thin_media(Branch& branch, double distance, bool predicted, LightEnd light_end,
                                              bool has_end) {
    const bool takes_both = is_guided() && (predicted || branch.order == 0);
    const auto flight = takes_both ? Tracker::Flight::forced : Tracker::Flight::free;
    if (takes_both && has_end) {
        Branch end = behind_thin_media(branch, distance);
        light_end(end);
    }
    if (predicted) return sample_thin_media(branch, distance);
    if (is_guided() && thin_tracker_.track(branch.ray, distance, *band_, flight, branch.weight, *random_, vertex_)) {
        scatter(branch, false);
    } else if (!takes_both && has_end) {
        light_end(branch);
    }
}

FastIntegrator::Branch FastIntegrator::behind_thin_media(Branch branch, double distance) {
    if (is_guided()) branch.weight.scale(thin_tracker_.transmittance(branch.ray, distance, *band_, *random_));
    return branch;
}

void FastIntegrator::sample_thin_media(const Branch& branch, double distance) {
    if (fog_ != nullptr) sample_fog(branch, distance);
    sample_residuals(branch);
}

void FastIntegrator::sample_fog(Branch branch, double distance) {
    if (branch.order == 0) random_->prime(draw(branch, 0, fog_distance));
    if (!fog_tracker_.track(branch.ray, distance, *band_, Tracker::Flight::forced, branch.weight, *random_, vertex_))
        return;
    const double to_vertex = length(vertex_.position - branch.ray.origin);
    branch.weight.scale(layered_tracker_.transmittance(branch.ray, to_vertex, *band_, *random_));
    scatter(branch, false);
}

}  // namespace airlight
