#include "tracer/estimators/fast.hpp"

/// Rays that enter, cross and leave dense media.
namespace airlight {
namespace {

/// The way through dense media plays roulette below this transmittance.
constexpr float roulette_for_way_through = 0.2F;
/// A look-up of the sky may miss about these shares of its mean radiance, and of the sun's irradiance.
constexpr float sky_missed = 0.5F;
constexpr float sun_missed = 0.002F;

}  // namespace

/// A flight has no memory, so the part of a walk's ray that can meet nothing but cloud and air may be flown first.
CloudTracker::End FastIntegrator::fly_in_cloud(Branch& branch) {
    if (!cloud_tracker_ || !branch.from_dense || branch.order == world_.max_order || lights_->has_lamps)
        return CloudTracker::End::no_collision;
    double clear = scenery_.clear_distance(branch.ray);
    if (world_.media.fog != nullptr) {
        const Interval in_fog = world_.media.fog->inside(branch.ray, clear);
        if (!in_fog.empty()) clear = in_fog.begin;
    }
    return cloud_tracker_->fly(branch.ray, clear, *band_, branch.flight_rate, branch.weight, *random_, vertex_);
}

/// It takes both the collision and the way through, so that neither is left to chance. The likelier goes first, since
/// the other is weighed against it.
void FastIntegrator::trace_camera_ray_through_dense_media(const Branch& branch, const Hit& hit) {
    Tracker& dense = dense_tracker();
    Branch through = branch;
    const Packet transmittance =
        is_guided() || hit.kind != Hit::Kind::space
            ? dense.transmittance(branch.ray, hit.distance, *band_, *random_, roulette_for_way_through)
            : 0;
    through.weight.scale(transmittance);
    const bool through_first = transmittance.largest() > 0.5F;
    if (through_first) end_at_hit(through, hit);
    Branch collided = branch;
    random_->prime(draw(branch, 0, dense_distance));
    if (dense.track(branch.ray, hit.distance, *band_, Tracker::Flight::forced, collided.weight, *random_, collision_))
        end_at_collision(collided);
    if (!through_first) end_at_hit(through, hit);
}

/// The sky is costly to trace beside a step of a walk, and the guide knows it roughly from a look-up. So roulette is
/// played for the residual of that.
bool FastIntegrator::survives_leaving_dense_media(Branch& branch) {
    if (!is_guided() || is_covered(branch.ray.origin)) return true;
    const Packet predicted =
        branch.weight.throughput() * in_band(world_.guide->radiance_along(branch.ray, sun_, *band_));
    const Packet expected = predicted + branch.weight.throughput() * (daylights_[branch.daylight].sky * sky_missed +
                                                                      daylights_[branch.daylight].sun * sun_missed);
    const float survival = splitter_.survival(expected);
    if (survival == 1) return true;
    const float weight = random_->uniform() < survival ? 1 / survival : 0;
    add_weighted(branch, predicted * (1 - weight), branch.order + 1, branch.inscattered);
    branch.weight.scale(weight);
    return weight > 0;
}

}  // namespace airlight
