#include "tracer/estimators/fast.hpp"

#include <algorithm>

namespace airlight {
namespace {

constexpr unsigned usual_paths = 4;
constexpr unsigned paths_on_edge = 16;
/// The last few walks leave most lanes idle, and the walks of this many trees make that a small part of the work.
constexpr std::size_t most_waiting_trees = 128;

/// No group of lights has less than this chance of a path.
constexpr float least_group_chance = 1.0F / 32;

}  // namespace

/// The noise from an edge falls in proportion to the number of stratified paths, and not to its root.
unsigned FastIntegrator::paths_per_sample(bool on_edge) const { return on_edge ? paths_on_edge : usual_paths; }

void FastIntegrator::add_radiance(const CameraPath& camera, Random& random) {
    const World& world = tracer_.world;
    if (waiting_trees_ == 0) tracer_.forget_paths();
    Branch branch{tracer_.start_path(camera, random)};
    const Hit hit = tracer_.intersect(branch);
    if (const Packet light = tracer_.emitted(branch, hit, world.all_lights); !light.is_zero())
        tracer_.add(branch, light * tracer_.transmittance(camera.ray, hit.distance));
    if (world.max_order == 0) return;
    if (world.all_lights.has_lamps) camera_hits_ = tracer_.hits;

    if (!world.guide || random.uniform() >= world.guide->confidence(camera.band)) {
        for (const LightGroup& group : world.unguided_groups) grow_tree(camera, branch, hit, group);
        return;
    }

    if (hit.kind != Hit::Kind::space && world.scenery.mesh_bounds()) {
        const Vec3 end =
            world.scenery.shade(hit, camera.ray, camera.band, vertex_) ? vertex_.position : camera.ray.at(hit.distance);
        branch.under_open_sky = world.scenery.visibility({end, world.globe.up(end)}, infinity, hit.lamp) > 0.5F;
    }
    set_group_chances(branch, hit);
    for (std::size_t i = 0; i < group_chances_.size(); ++i) {
        if (group_chances_[i] < 1 && random.uniform() >= group_chances_[i]) continue;
        Branch weighted = branch;
        weighted.weight.scale(1 / group_chances_[i]);
        grow_tree(camera, weighted, hit, world.light_groups[i]);
    }
}

/// By the mean radiance that each group gives the lowest point of the camera's ray. Variance is least if a chance goes
/// as the share itself. Its root leaves room for an estimate that is wrong. Lamps are only bounded, so they never take
/// paths from a sun.
void FastIntegrator::set_group_chances(const Branch& branch, const Hit& hit) {
    const World& world = tracer_.world;
    const std::vector<LightGroup>& groups = world.light_groups;
    group_chances_.assign(groups.size(), 1);
    if (groups.size() == 1 || !branch.under_open_sky) return;

    const Ray& ray = branch.ray;
    const Vec3 lowest =
        ray.at(std::clamp(-world.globe.quick_chord(ray.origin, ray.direction).along, 0.0, hit.distance));
    const Band& band = world.guide->solved_band(tracer_.band());
    const auto sunlight = [&](std::size_t sun) {
        const LocalLight light = world.guide->light_at(lowest, sun, band);
        return world.guide->irradiance(sun, band) *
               (light.mean_radiance() + light.sunlight() * static_cast<float>(1 / (4 * pi)));
    };
    Packet all_sunlight;
    for (const LightGroup& group : groups) all_sunlight += group.guided_sun ? sunlight(*group.guided_sun) : 0;
    for (std::size_t i = 0; i < groups.size(); ++i) {
        double others = groups[i].has_lamps ? world.scenery.lamps().most_irradiance(ray, hit.distance) / pi : 0;
        for (const Light* light : groups[i].distant) others += light->mean_radiance;
        const Packet own = groups[i].guided_sun ? sunlight(i) : static_cast<float>(std::min(others, 1e30));
        const float share = (where_positive(all_sunlight, min(ratio(own, all_sunlight), 1), 1) * band.used).largest();
        group_chances_[i] = std::clamp(std::sqrt(share / world.tuning.certain_group_share), least_group_chance, 1.0F);
    }
}

void FastIntegrator::grow_tree(const CameraPath& camera, Branch branch, const Hit& hit, const LightGroup& lights) {
    if (waiting_trees_ == trees_.size()) trees_.emplace_back();
    PathTree& tree = trees_[waiting_trees_];
    tree.lights = &lights;
    tree.band = &camera.band;
    tree.camera = &camera;
    tree.sample = camera.sample;
    tree.weight = camera.weight;
    tree.expects_whole_ray = false;
    tree.found = 0;
    tree.is_stratified = tracer_.world.tuning.stratified > 0;
    tree.draws = {};
    // With no prediction and no light grid, expectations are throughputs, which have no unit.
    const float unguided_unit = lights.region && !lights.has_lamps ? lights.sunlight() + lights.skylight() : 1;
    tree.splitter.start_pixel(tree.is_guided() ? tracer_.world.guide->irradiance(tree.sun(), camera.band)
                                               : unguided_unit);
    branch.tree = &tree;
    tracer_.turn_to(camera.band, tracer_.random(), &lights);
    rays_.trace_camera_ray(branch, hit, camera_hits_);
    tree.camera = nullptr;
    tree.found = tracer_.layers.values().front();
    if (!tree.sums.empty()) ++waiting_trees_;
}

bool FastIntegrator::is_full() const { return waiting_trees_ >= (tracer_.remembers_paths() ? 1 : enough_trees_); }

void FastIntegrator::finish(const Collect& collect) {
    rays_.finish_walks();
    for (std::size_t i = 0; i < waiting_trees_; ++i) {
        PathTree& tree = trees_[i];
        tree.withdraw(tracer_.layers);
        collect(tree.sample, *tree.band, tree.weight);
    }
    waiting_trees_ = 0;
    enough_trees_ = std::min(2 * enough_trees_, most_waiting_trees);
}

}  // namespace airlight
