#include "tracer/estimators/rays.hpp"

namespace airlight {

Rays::Rays(PathTracer& tracer)
    : tracer_(tracer),
      lamplight_(tracer),
      glints_(tracer),
      steps_(tracer, lamplight_, glints_, waiting_),
      sky_(tracer, steps_, glints_, waiting_),
      walker_(tracer, *this, lamplight_, glints_) {}

/// Equi-angular sampling is weighed against one collision on the camera's ray, so that is tracked even in a region.
void Rays::trace_camera_ray(const Branch& branch, const Hit& hit, std::span<const Hit> hits) {
    PathTree& tree = *branch.tree;
    if (tree.camera->whole != nullptr && tree.is_guided() && branch.under_open_sky)
        sky_.expect_whole_ray(tree, *tree.camera->whole);
    const bool along_ray = tree.lights->has_lamps && lamplight_.samples_along_rays();
    if (along_ray) lamplight_.sample_along_ray(branch, hits);
    Branch own = branch;
    tree.lights->has_lamps ? track(own, hit) : trace(own, hit);
    if (own = branch; along_ray && lamplight_.scatter_near_lamp(own, vertex_)) {
        glints_.gather(own, vertex_, *tree.lights);
        steps_.go_on(own, vertex_, own.worth());
    }
    trace_waiting();
}

void Rays::trace_waiting() {
    while (!waiting_.empty()) {
        Branch branch = waiting_.back();
        waiting_.pop_back();
        if (tracer_.world.refraction && part_lanes(branch)) continue;
        const Hit hit = tracer_.intersect(branch);
        trace(branch, hit);
    }
}

/// If the lanes of a scattered ray must take different courses, each group of them waits as a branch of its own.
bool Rays::part_lanes(const Branch& branch) {
    if (branch.course != Refraction::shared || branch.segment != 0) return false;
    for (const auto& [course, lanes] :
         tracer_.world.refraction->groups_along(branch.ray, Refraction::most_scattered_angle, tracer_.band(),
                                                branch.weight.throughput(), tracer_.random())) {
        Branch& parted = waiting_.emplace_back(branch);
        parted.weight.scale(lanes);
        parted.course = course;
        tracer_.cut(parted);
    }
    return true;
}

/// With no guide, there are no media in front of a region.
void Rays::trace(Branch& branch, const Hit& hit) {
    const WalkRegion* region = branch.tree->lights->region.get();
    const bool may_scatter = branch.order < tracer_.world.max_order;
    const Interval inside = region != nullptr && may_scatter ? region->clip(branch.ray, hit.distance) : Interval{};
    if (inside.empty()) return pass(branch, hit);
    const auto launch = [&](Branch& entering) { walker_.launch(entering, hit, inside); };
    if (inside.begin == 0 || !branch.tree->is_guided()) return launch(branch);
    cross_sky(branch, {.kind = Hit::Kind::end_of_reach, .distance = inside.begin}, launch);
}

void Rays::pass(Branch& branch, const Hit& hit) {
    if (const Packet light = branch.order > 0 ? tracer_.emitted(branch, hit, *branch.tree->lights) : 0;
        !light.is_zero())
        tracer_.add(branch, light * tracer_.transmittance(branch.ray, hit.distance));
    if (branch.order == tracer_.world.max_order) {
        if (hit.kind != Hit::Kind::bend) return;
        branch.weight.scale(tracer_.transmittance(branch.ray, hit.distance));
        return scatter_at(branch, hit);
    }
    if (!branch.tree->is_guided()) return track(branch, hit);
    branch.under_open_sky = branch.under_open_sky || hit.kind == Hit::Kind::space;
    cross_sky(branch, hit, [&](Branch& arrived) { scatter_at(arrived, hit); });
}

void Rays::arrive(Branch& branch, const Hit& hit) {
    if (branch.order > 0) tracer_.add(branch, tracer_.emitted(branch, hit, *branch.tree->lights));
    scatter_at(branch, hit);
}

template <class LightEnd>
void Rays::cross_sky(Branch& branch, const Hit& end, LightEnd light_end) {
    if (branch.weight.throughput().is_zero()) return;
    sky_.add_prediction(branch, end);
    if (end.kind != Hit::Kind::space) {
        Branch behind = branch;
        behind.weight.scale(sky_.transmittance(branch.ray, end.distance));
        light_end(behind);
    }
    sky_.sample_residuals(branch, end.distance);
}

/// A ray that would find nothing more by getting through is made to collide. The camera's takes both the collision and
/// the way through, so that neither is left to chance. The likelier goes first, since the other is weighed against it.
void Rays::track(Branch& branch, const Hit& hit) {
    if (tracer_.tracker.empty()) return scatter_at(branch, hit);
    const bool from_camera = branch.tree->is_on_camera_ray(branch, 0);
    const bool has_end = hit.kind != Hit::Kind::space;
    std::optional<Branch> through;
    if (from_camera && has_end) {
        const Packet transmittance = tracer_.transmittance(branch.ray, hit.distance);
        through.emplace(branch).weight.scale(transmittance);
        if (transmittance.largest() > 0.5F) scatter_at(*std::exchange(through, std::nullopt), hit);
    }
    Random& random = tracer_.random();
    if (from_camera) random.prime(branch.tree->draw(branch, 0, unguided_distance, random));
    const auto flight = from_camera || !has_end ? Tracker::Flight::forced : Tracker::Flight::free;
    if (tracer_.tracker.track(branch.ray, hit.distance, tracer_.band(), flight, branch.weight, random, vertex_)) {
        steps_.scatter(branch, vertex_);
    } else if (flight == Tracker::Flight::free) {
        scatter_at(branch, hit);
    }
    if (through) scatter_at(*through, hit);
}

void Rays::scatter_at(Branch branch, const Hit& hit) {
    if (branch.weight.throughput().is_zero()) return;
    if (hit.kind == Hit::Kind::bend) {
        tracer_.pass_bend(branch);
        waiting_.push_back(branch);
    } else if (branch.order < tracer_.world.max_order && tracer_.scatter_at_surface(branch, hit, vertex_)) {
        branch.tree->is_guided() && !branch.in_region ? sky_.scatter(branch, vertex_) : steps_.scatter(branch, vertex_);
    }
}

}  // namespace airlight
