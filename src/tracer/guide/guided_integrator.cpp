#include "tracer/guide/guided_integrator.hpp"

#include <algorithm>

namespace airlight {
namespace {

/// The share of directions that the guide draws. The phase function draws the rest.
constexpr double guided_share = 0.7;
/// A ray that is expected to bring less than this share of the pixel plays roulette, and one that is expected to bring
/// a multiple of the other is split.
constexpr double roulette_below = 0.3;
constexpr double split_above = 1;
/// These two bound the harm of a guide that is wrong.
constexpr double least_survival = 0.05;
constexpr int most_splits = 256;

}  // namespace

GuidedIntegrator::GuidedIntegrator(const World& world, Layers& layers)
    : world_(world), layers_(layers), tracker_(world.media, world.majorant_scale) {}

void GuidedIntegrator::add_radiance(const Ray& ray, const Band& band, Random& random) {
    band_ = &band;
    random_ = &random;
    splits_left_ = most_splits;
    waiting_ = {{band.used, ray}};
    while (!waiting_.empty()) {
        const Branch branch = waiting_.back();
        waiting_.pop_back();
        trace(branch);
    }
}

void GuidedIntegrator::trace(const Branch& branch) {
    const Ray& ray = branch.ray;
    world_.scenery.trace(ray, branch.order == 0, hits_);
    const bool grounded = hits_.back().kind == Hit::Kind::ground;
    Interval span = span_in_air(world_.globe.quick_chord(ray.origin, ray.direction), world_.air_top);
    span.end = std::min(span.end, hits_.back().distance);
    if (span.empty() && !grounded) return;
    world_.guide->march(ray, span, grounded, profile_);
    if (branch.order == 0)
        per_pixel_ = ratio(band_->used, max(profile_.radiance(), 1e-25F) * static_cast<float>(band_->lane_count));

    const Packet worth = branch.throughput * per_pixel_;
    const DistanceChoice unlit(profile_, profile_.scattering, branch.throughput);
    if (!span.empty())
        add_sunlight(branch,
                     reach_air(branch, DistanceChoice(profile_, profile_.direct, worth).sample(unlit, *random_)));
    if (grounded) add_sunlight(branch, reach_ground(branch));
    if (branch.order + 1 == world_.max_order) return;

    const DistanceChoice diffuse(profile_, profile_.diffuse, worth);
    const double from_ground = (profile_.ground_diffuse * worth).sum();
    const double expected = diffuse.total() + from_ground;
    const double survival =
        branch.order == 0 || !(expected < roulette_below) ? 1 : std::max(expected / roulette_below, least_survival);
    if (survival < 1 && random_->uniform() >= survival) return;
    const int count =
        1 +
        (expected > split_above ? static_cast<int>(std::min<double>(expected / split_above, splits_left_ / 8.0)) : 0);
    splits_left_ -= count - 1;

    double to_ground = grounded ? 1 : 0;
    if (grounded && !span.empty()) to_ground = expected > 0 ? std::clamp(from_ground / expected, 0.03, 0.97) : 0.5;
    for (int i = 0; i < count; ++i) {
        const bool lands = random_->uniform() < to_ground;
        const Packet throughput = lands ? reach_ground(branch) : reach_air(branch, diffuse.sample(unlit, *random_));
        go_on(branch, throughput * static_cast<float>(1 / ((lands ? to_ground : 1 - to_ground) * survival * count)));
    }
}

/// These two make the vertex, and return the throughput there with its strength taken in.
Packet GuidedIntegrator::reach_air(const Branch& branch, const DistanceChoice::Sample& place) {
    tracker_.make_vertex(branch.ray, place.distance, *band_, vertex_);
    return branch.throughput * (vertex_.strength() * static_cast<float>(1 / place.pdf)) *
           tracker_.transmittance(branch.ray, place.distance, *band_, *random_);
}

Packet GuidedIntegrator::reach_ground(const Branch& branch) {
    world_.scenery.shade(hits_.back(), branch.ray, *band_, vertex_);
    return branch.throughput * vertex_.strength() *
           tracker_.transmittance(branch.ray, hits_.back().distance, *band_, *random_);
}

bool GuidedIntegrator::is_inscattered(const Branch& branch) const {
    return branch.order == 0 ? vertex_.place == Vertex::Place::medium : branch.inscattered;
}

/// Scattered rays ignore the sun, so sampling it takes all of its light.
void GuidedIntegrator::add_sunlight(const Branch& branch, const Packet& throughput) {
    const Light& sun = *world_.lights.front();
    const LightSample sample = sun.sample(*band_, *random_).value();
    const Ray shadow{vertex_.position, sample.direction};
    if (throughput.is_zero() || world_.scenery.visibility(shadow, infinity, nullptr) == 0) return;
    const float scale = vertex_.place == Vertex::Place::medium ? sun.volumetric_scale : 1;
    layers_.add(throughput * vertex_.toward(sample.direction).value * sample.weight * scale *
                    tracker_.transmittance(shadow, infinity, *band_, *random_),
                branch.order + 1, is_inscattered(branch));
}

void GuidedIntegrator::go_on(const Branch& branch, const Packet& throughput) {
    if (throughput.is_zero()) return;
    const Guide::Directions guided = world_.guide->directions_at(vertex_.position);
    // The vertex's own draw takes the lobes of any one lane that scatters at all.
    const Packet scatters = ratio(vertex_.strength(), vertex_.strength()) * band_->used;
    int lane = 0;
    const bool by_guide = random_->uniform() < guided_share;
    if (!by_guide) {
        do {
            lane = random_->below(band_->lane_count);
        } while (scatters[lane] == 0);
    }
    const Vec3 direction = by_guide ? guided.sample(*random_) : vertex_.sample(lane, *random_);
    const Scattering scattering = vertex_.toward(direction);
    const double pdf =
        std::lerp(double{(scattering.pdf * scatters).sum() / scatters.sum()}, guided.pdf(direction), guided_share);
    const Packet onward = throughput * scattering.value * static_cast<float>(1 / pdf);
    if (!onward.is_zero())
        waiting_.push_back({onward, {vertex_.position, direction}, branch.order + 1, is_inscattered(branch)});
}

}  // namespace airlight
