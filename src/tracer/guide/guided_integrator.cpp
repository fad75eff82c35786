#include "tracer/guide/guided_integrator.hpp"

#include <algorithm>

namespace airlight {
namespace {

/// The share of directions that the guide draws, where the phase function is smooth and on the ground. The vertex's own
/// lobes draw the rest.
constexpr double guided_in_air = 0.93;
constexpr double guided_on_ground = 0.4;
/// A ray gets one correction of each kind for each such share of the pixel that it is expected to bring, and roulette
/// settles the fraction that is left over.
constexpr double share_per_correction = 0.45;
/// Above this cosine of the sun, direct light is predicted so well that one correction serves a whole sample.
constexpr double high_sun = 0.15;
/// These two bound the harm of a guide that is wrong.
constexpr double least_corrections = 0.03;
constexpr int most_splits = 256;

}  // namespace

GuidedIntegrator::GuidedIntegrator(const World& world, Layers& layers)
    : world_(world), layers_(layers), tracker_(world.media, world.majorant_scale) {}

/// False if the ray meets neither air nor ground.
bool GuidedIntegrator::predict(const Ray& ray, const Chord<double>& chord, double reach, std::size_t sun,
                               RayProfile& profile) const {
    Interval span = span_in_air(chord, world_.air_top);
    const bool grounded = chord.descends_into(0) && span.end <= reach;
    span.end = std::min(span.end, reach);
    if (span.empty() && !grounded) return false;
    world_.guide->march(ray, span, grounded, sun, profile);
    return true;
}

void GuidedIntegrator::aim(const Ray& camera_ray, double reach) {
    const Chord<double> chord = world_.globe.chord(camera_ray.origin, camera_ray.direction);
    camera_ray_ = camera_ray;
    const double sun_height = world_.guide->sun_height(camera_ray);
    uses_predictions_ = world_.guide->predicts(sun_height, world_.max_order);
    direct_on_camera_ray_ =
        uses_predictions_ && sun_height > high_sun && world_.max_order > 1 ? 1.0 / paths_per_sample : 1;
    camera_profiles_.resize(world_.lights.size());
    for (std::size_t sun = 0; sun < camera_profiles_.size(); ++sun) {
        sees_anything_ = predict(camera_ray, chord, reach, sun, camera_profiles_[sun]);
    }
}

/// Light adds, so each sun is a problem of its own, with the guide's symmetry.
void GuidedIntegrator::add_radiance(const Band& band, const SobolPoints::Point& point, Random& random) {
    if (!sees_anything_) return;
    band_ = &band;
    random_ = &random;
    Packet pixel;
    for (std::size_t sun = 0; sun < camera_profiles_.size(); ++sun) {
        pixel += camera_profiles_[sun].radiance() * world_.guide->irradiance(sun, band);
    }
    for (sun_ = 0; sun_ < camera_profiles_.size(); ++sun_) {
        irradiance_ = world_.guide->irradiance(sun_, band);
        per_pixel_ = ratio(irradiance_, max(pixel, irradiance_ * 1e-25F) * static_cast<float>(band.lane_count));
        splits_left_ = most_splits;
        trace({band.used, camera_ray_}, camera_profiles_[sun_], &point);
        while (!waiting_.empty()) {
            const Branch branch = waiting_.back();
            waiting_.pop_back();
            const Chord<double> chord = world_.globe.quick_chord(branch.ray.origin, branch.ray.direction);
            if (predict(branch.ray, chord, infinity, sun_, profile_)) trace(branch, profile_, nullptr);
        }
    }
}

/// Only a camera ray has a point, and it is never split.
void GuidedIntegrator::trace(const Branch& branch, const RayProfile& profile, const SobolPoints::Point* point) {
    const Packet worth = branch.throughput * per_pixel_;
    const auto estimate = [&](const RayProfile::Source& source, Dimension dimension, auto correct) {
        double wanted =
            std::clamp((source.total * worth).sum() / share_per_correction, least_corrections, 1 + splits_left_ / 8.0);
        if (point != nullptr) wanted = dimension == direct_place ? direct_on_camera_ray_ : 1;
        const int count = static_cast<int>(wanted + random_->uniform());
        if (count == 0) return;
        splits_left_ = std::max(splits_left_ - (count - 1), 0);
        const PlaceChoice choice(profile, source, worth);
        for (int i = 0; i < count; ++i) {
            const PlaceChoice::Place place = choice.at((i + draw(point, dimension)) / count);
            correct(place, static_cast<float>(1 / (place.pdf * (wanted < 1 ? wanted : count))));
        }
    };

    add_prediction(branch, profile.direct, branch.order + 1);
    estimate(profile.direct, direct_place,
             [&](const PlaceChoice::Place& place, float weight) { correct_direct(branch, place, weight); });
    if (branch.order + 1 == world_.max_order) return;
    add_prediction(branch, profile.diffuse, branch.order + 2);
    estimate(profile.diffuse, diffuse_place,
             [&](const PlaceChoice::Place& place, float weight) { correct_diffuse(branch, place, weight, point); });
}

Packet GuidedIntegrator::in_band(const Packet& prediction) const {
    return uses_predictions_ ? world_.guide->in_band(prediction, sun_, *band_) : 0;
}

void GuidedIntegrator::add_other_bands(std::span<const Band* const> taken, std::span<double> channels) const {
    for (std::size_t sun = 0; sun < camera_profiles_.size() && sees_anything_ && uses_predictions_; ++sun) {
        const RayProfile& profile = camera_profiles_[sun];
        const Packet prediction = world_.max_order == 1 ? profile.direct.total : profile.radiance();
        world_.guide->add_colour(prediction, sun, channels);
        for (const Band* band : taken) {
            world_.bands.add_to_channels(
                *band, world_.guide->in_band(prediction, sun, *band) * (-1.0F / paths_per_sample), channels);
        }
    }
}

void GuidedIntegrator::add(const Branch& branch, const Packet& light, int order, bool on_ground) {
    layers_.add(branch.throughput * light, order, branch.order == 0 ? !on_ground : branch.inscattered);
}

/// A prediction and what is later taken off it go to the same layers, so that each layer keeps its own mean.
void GuidedIntegrator::add_prediction(const Branch& branch, const RayProfile::Source& source, int order) {
    add(branch, in_band(source.total - source.ground), order, false);
    add(branch, in_band(source.ground), order, true);
}

/// Makes the vertex at a place, and returns its strength times the transmittance to it.
Packet GuidedIntegrator::reach(const Ray& ray, const PlaceChoice::Place& place) {
    if (place.on_ground) {
        world_.scenery.shade({.kind = Hit::Kind::ground, .distance = place.distance}, ray, *band_, vertex_);
    } else {
        tracker_.make_vertex(ray, place.distance, *band_, vertex_);
    }
    return vertex_.strength() * tracker_.transmittance(ray, place.distance, *band_, *random_);
}

/// Scattered rays ignore the sun, so sampling it takes all of its light.
void GuidedIntegrator::correct_direct(const Branch& branch, const PlaceChoice::Place& place, float weight) {
    const Light& sun = *world_.lights[sun_];
    const LightSample sample = sun.sample(*band_, *random_).value();
    const Ray shadow{branch.ray.at(place.distance), sample.direction};
    Packet found;
    if (world_.scenery.visibility(shadow, infinity, nullptr) > 0) {
        found = reach(branch.ray, place) * tracker_.transmittance(shadow, infinity, *band_, *random_);
        found *= vertex_.toward(sample.direction).value * sample.weight * (place.on_ground ? 1 : sun.volumetric_scale);
    }
    add(branch, (found - in_band(place.predicted)) * weight, branch.order + 1, place.on_ground);
}

/// What is found there is left to a new branch. The prediction is taken off in the measure that it is expected to
/// come from that branch's direction, so that the two nearly cancel.
void GuidedIntegrator::correct_diffuse(const Branch& branch, const PlaceChoice::Place& place, float weight,
                                       const SobolPoints::Point* point) {
    const Packet predicted = in_band(place.predicted) * weight;
    const Packet throughput = branch.throughput * reach(branch.ray, place) * weight;
    if (throughput.is_zero()) return add(branch, -predicted, branch.order + 2, place.on_ground);

    // The vertex's own draw takes the lobes of any one lane that scatters at all.
    const Packet scatters = ratio(vertex_.strength(), vertex_.strength()) * band_->used;
    const auto own_draw = [&] {
        int lane = 0;
        do {
            lane = random_->below(band_->lane_count);
        } while (scatters[lane] == 0);
        return vertex_.sample(lane, *random_);
    };
    const LocalLight light = world_.guide->light_at(vertex_.position, sun_);
    const double share = place.on_ground ? guided_on_ground : guided_in_air * (1 - light.peaked_share);
    const double u = draw(point, zenith);
    const double v = draw(point, azimuth);
    const Vec3 direction = draw(point, technique) < share ? light.sample(u, v) : own_draw();

    const Scattering scattering = vertex_.toward(direction);
    const LocalLight::Density guided =
        place.on_ground ? light.on_ground(direction) : light.in_air(direction, branch.ray.direction);
    const auto per_pdf =
        static_cast<float>(1 / (share * guided.pdf + (1 - share) * (scattering.pdf * scatters).sum() / scatters.sum()));
    add(branch, -predicted * guided.spread * per_pdf, branch.order + 2, place.on_ground);
    const Packet onward = throughput * scattering.value * per_pdf;
    if (onward.is_zero()) return;
    waiting_.push_back({onward,
                        {vertex_.position, direction},
                        branch.order + 1,
                        branch.order == 0 ? !place.on_ground : branch.inscattered});
}

}  // namespace airlight
