#include <algorithm>
#include <cmath>

#include "tracer/estimators/fast.hpp"

/// The random walk, for vertices that have no control variate. The diffusion grid says which way the light lies and how
/// much of it there is, and the walk is steered and split by that (Dwivedi 1982; Křivánek and d'Eon 2014).
///
/// Under a phase function with a sharp peak, most sunlight comes by the rare paths that happen to head for the sun.
/// So a vertex in dense media may send a short subpath that way, with the peak's own shape, to gather that light alone.
/// The idea is Buras and Mayer's (2011). The weights here are the balance heuristic's, between the walk and every
/// subpath that could have made the same path:
///
///     1 / (1 + R),  where at each vertex  R ← c R + q s / p.
///
/// R is the `mis_pdf_ratio`. q is the chance of a subpath, s its density for the direction, p the phase function, and c
/// the chance that a subpath goes on, which is the share of the phase function that is in its peak.
namespace airlight {
namespace {

/// Per steradian, as Henyey and Greenstein's function has at g = 0.75. Under a lower peak, subpaths cost more than they
/// save.
constexpr double least_peak = 2;
/// Where less of the sunlight than this is expected, a vertex sends no subpath, and seldom a shadow ray.
constexpr float least_sun_reach = 0.02F;

/// The beam is as wide as this many scatterings make it, with more for each unit of optical depth. Beyond a depth, it
/// matters more to subpaths than the peak does.
constexpr float turns_of_beam = 2;
constexpr float turns_per_depth = 0.4F;
constexpr float depth_that_spreads = 3;

/// The samples that these get, for each that their share of the pixel deserves. All cost less than the rest of a path.
constexpr float walks_in_dense_media = 2;
constexpr float subpath_rate = 3;
constexpr float subpath_rate_in_walk = 10;

/// A collision in sunlight gathers some, so flights there are shortened by this much.
constexpr float rate_in_sunlight = 0.2F;
/// The weights of flights have a finite variance only while their rate is below 2.
constexpr float least_flight_rate = 0.5F;
constexpr float most_flight_rate = 1.4F;

}  // namespace

/// It changes slowly, so a walk keeps it for as long as it stays in the cloud.
void FastIntegrator::look_up_daylight(Branch& branch, const Vec3& point) {
    if (!is_guided()) return;
    const LocalLight light = world_.guide->light_at(point, sun_, *band_);
    branch.daylight = static_cast<std::uint32_t>(daylights_.size());
    daylights_.push_back({in_band(light.sunlight()), in_band(light.mean_radiance())});
}

/// From outside them, the edges of dense media are brightest about the sun.
WalkLight FastIntegrator::light_among_dense_media() const {
    const Media dense = world_.media.dense;
    const bool peaked = lights_->key_light != nullptr && !dense.empty() && dense.front()->phase()->peak >= least_peak;
    return {.mean = 1, .peak = peaked ? dense.front()->phase() : nullptr};
}

WalkLight FastIntegrator::light_for_walk(const Branch& branch, bool in_dense_media) const {
    const bool in_medium = vertex_.place == Vertex::Place::medium;
    const Vertex::Peak peak = in_medium ? vertex_.peak() : Vertex::Peak{};
    WalkLight light{.mean = 1};
    if (in_dense_media && lights_->key_light != nullptr && peak.height >= least_peak) light.peak = peak.shape;
    if (!in_dense_media && !is_covered(vertex_.position)) light.peak = light_among_dense_media().peak;
    if (!lights_->diffusion) return light;

    const DiffusionGrid::Sample here = lights_->diffusion->at(vertex_.position);
    light.mean =
        daylights_[branch.daylight].sun * (here.from_sun + here.beam) + daylights_[branch.daylight].sky * here.from_sky;
    if (in_medium) {
        const float g = std::max(band_->mean(vertex_.mean_cosine()), 0.0F);
        light.lobes = {here.anisotropy, lights_->key_direction,
                       (daylights_[branch.daylight].sun * here.beam).sum() / (light.mean.sum() + 1e-36F),
                       g / (g + (1 - g) * (turns_of_beam + turns_per_depth * here.sun_depth))};
    }
    // Light in the peak goes further than the beam. Where there is none, this leaves room for the grid's errors.
    const float fading = 1 - std::max(peak.shape != nullptr ? static_cast<float>(peak.shape->peak_share) : 0, 0.5F);
    const float depth = fading * here.sun_depth;
    light.spread_share = square(1 - fading) * here.sun_depth / (here.sun_depth + depth_that_spreads);
    light.sun_reach = depth < -std::log(least_sun_reach) ? std::exp(-depth) : 0;
    return light;
}

/// With no grid, indirect light is taken to be the same everywhere, so roulette goes by the throughput.
void FastIntegrator::walk(Branch& branch, bool in_dense_media) {
    const WalkLight light = light_for_walk(branch, in_dense_media);
    Packet expected = light.mean;
    if (lights_->diffusion && vertex_.place == Vertex::Place::medium)
        expected *= light.lobes.toward(branch.ray.direction, band_->mean(vertex_.mean_cosine()));
    Packet direct;
    if (light.sun_reach == 0 && lights_->key_light != nullptr) {
        direct = sample_sun_by_share(branch, 0);
    } else if (lights_->key_light != nullptr && lights_->diffusion) {
        const Packet sunlight = daylights_[branch.daylight].sun * light.sun_reach;
        const Packet scattered = sunlight * vertex_.toward(lights_->key_direction).value;
        direct = sample_sun_by_share(branch, scattered);
        if (light.peak != nullptr && in_dense_media) {
            expected += scattered * static_cast<float>(1 / (1 + branch.mis_pdf_ratio));
        }
    } else if (lights_->key_light != nullptr) {
        direct = sample_sun_by_share(branch, 1e20F);
    }
    for (const Light* distant : lights_->distant) {
        if (distant == lights_->key_light) continue;
        const LightEstimate sampled = sample_distant_light(branch, *distant);
        add(branch, sampled);
        direct += sampled.radiance * branch.weight.throughput();
    }
    if (branch.order == 1)
        splitter_.expect_on_camera_ray(lights_->diffusion ? direct : 0, expected * branch.weight.throughput());
    if (lights_->has_lamps) gather_lamplight(branch);
    gather_glints(branch);
    expected *= branch.weight.throughput() * branch.importance;
    walk_on(branch, expected * (lights_->diffusion && in_dense_media ? walks_in_dense_media : 1), light,
            in_dense_media);
}

void FastIntegrator::walk_on(Branch& branch, const Packet& expected, const WalkLight& light, bool in_dense_media) {
    const Split split = splitter_.split(expected, random_->uniform(), most_survival(branch));
    branch.weight.scale(split.weight);
    branch.under_open_sky = false;
    branch.from_dense = in_dense_media;
    for (int i = 0; i < split.count; ++i) {
        send_subpath(branch, light);
        take_step(waiting_.emplace_back(branch), light);
        if (waiting_.back().weight.throughput().is_zero()) waiting_.pop_back();
    }
}

void FastIntegrator::take_step(Branch& branch, const WalkLight& light) {
    branch.flight_rate = 1;
    if (!lights_->diffusion || vertex_.place != Vertex::Place::medium) {
        sample_direction(branch);
    } else {
        const auto [direction, weight] = steer(vertex_, branch.weight.hero(), light.lobes, *random_);
        if (vertex_.lobes().size() == 1) {
            leave_vertex(branch, direction);
            branch.direction_pdf = vertex_.lobes().front().density(direction);
        } else {
            scatter_toward(branch, direction);
        }
        branch.weight.scale(weight);
        // With no variance, a flight would end at the true rate times the scattered radiance over the radiance.
        const float rate =
            light.lobes.toward(direction, band_->mean(vertex_.mean_cosine())) / light.lobes.toward(direction);
        branch.flight_rate = std::clamp(rate + rate_in_sunlight * light.sun_reach, least_flight_rate, most_flight_rate);
    }
    update_mis_pdf_ratio(branch, light, branch.direction_pdf);
}

/// For a branch that has just taken its direction, which the vertex's lobes draw with the density `pdf`.
void FastIntegrator::update_mis_pdf_ratio(Branch& branch, const WalkLight& light, double pdf) const {
    if (light.peak == nullptr || !(pdf > 0)) {
        branch.mis_pdf_ratio = 0;
        return;
    }
    branch.mis_pdf_ratio *= light.peak->peak_share;
    if (light.sun_reach > 0)
        branch.mis_pdf_ratio +=
            light.sun_reach * light.subpath_density(lights_->key_direction, branch.ray.direction) / pdf;
}

/// Its weight is f / (q s), times the heuristic's numerator q s / p. It plays roulette by what it is expected to bring.
void FastIntegrator::send_subpath(const Branch& branch, const WalkLight& light) {
    if (light.peak == nullptr || branch.order >= world_.max_order || light.sun_reach == 0) return;
    if (light.sun_reach < 1 && random_->uniform() >= light.sun_reach) return;
    const Vec3 direction = light.sample_subpath(lights_->key_direction, *random_);
    const Scattering scattering = vertex_.toward(direction);
    if (scattering.value.is_zero()) return;
    float survival = 1;
    if (lights_->diffusion) {
        survival = splitter_.survival(branch.weight.throughput() * scattering.value *
                                      daylights_[branch.from_dense ? branch.daylight : 0].sun *
                                      (branch.from_dense ? subpath_rate_in_walk : subpath_rate));
        if (survival < 1 && random_->uniform() >= survival) return;
    }
    Branch& subpath = waiting_.emplace_back(branch);
    subpath.is_subpath = true;
    leave_vertex(subpath, direction);
    subpath.direction_pdf = band_->mean(scattering.pdf);
    subpath.flight_rate = 1;
    subpath.weight.scale(ratio(scattering.value, static_cast<float>(subpath.direction_pdf) * survival));
    update_mis_pdf_ratio(subpath, light, subpath.direction_pdf);
}

/// False unless it scatters in dense media.
bool FastIntegrator::fly_subpath(Branch& branch) {
    if (const CloudTracker::End end = fly_in_cloud(branch); end != CloudTracker::End::no_collision)
        return end == CloudTracker::End::in_cloud || !is_guided();
    Tracker& dense = dense_tracker();
    const Hit hit = intersect(branch);
    if (!dense.track(branch.ray, hit.distance, *band_, Tracker::Flight::forced, branch.weight, *random_, vertex_))
        return false;
    branch.weight.scale(dense.albedo());
    look_up_daylight(branch, vertex_.position);
    if (is_guided()) {
        const double distance = length(vertex_.position - branch.ray.origin);
        branch.weight.scale(thin_tracker_.transmittance(branch.ray, distance, *band_, *random_));
    }
    return true;
}

/// Roulette's 1 / c cancels with the c in that numerator.
void FastIntegrator::trace_subpath(Branch& branch) {
    while (fly_subpath(branch) && !branch.weight.throughput().is_zero()) {
        count_vertex(branch);
        branch.from_dense = true;
        const WalkLight light = light_for_walk(branch, true);
        sample_sun_by_share(branch, lights_->diffusion ? daylights_[branch.daylight].sun * light.sun_reach *
                                                             vertex_.toward(lights_->key_direction).value
                                                       : 1e20F);
        if (branch.order == world_.max_order || light.peak == nullptr || random_->uniform() >= light.peak->peak_share)
            return;
        sample_direction(branch);
        update_mis_pdf_ratio(branch, light, branch.direction_pdf);
    }
}

}  // namespace airlight
