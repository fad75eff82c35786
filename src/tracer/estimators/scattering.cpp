#include "tracer/estimators/fast.hpp"

/// What the fast estimator does at a vertex: it samples the lights, and sends rays on to find the indirect light.
namespace airlight {
namespace {

/// A shadow ray is cheap, and has no control variate, so it gets this many times the samples of its share.
constexpr float shadow_ray_rate = 6;
/// Through dense media a shadow ray is noisy, and far cheaper than a walk, so the first vertex takes several.
constexpr int tracked_shadow_rays = 4;
/// Past the camera's ray, a vertex's residual gets this many samples for each that its share deserves.
constexpr float later_vertex_rate = 0.5F;
/// About how much of the light in a clear sky is polarised, from above the horizon and from the ground.
constexpr double polarised_share_above = 0.7;
constexpr double polarised_share_below = 0.2;
constexpr float uncertainty_when_polarised = 0.5F;

}  // namespace

/// The branch's weight already holds the share of light that `vertex_` scatters.
void FastIntegrator::scatter(Branch& branch, bool in_dense_media) {
    count_vertex(branch);
    if (!in_dense_media) branch.mis_pdf_ratio = 0;  // no subpath scatters here
    if (!is_guided() || in_dense_media) return walk(branch, in_dense_media);
    if (is_covered(vertex_.position)) {
        look_up_daylight(branch, vertex_.position);
        return walk(branch, false);
    }

    const Packet throughput = branch.weight.throughput();
    const bool on_surface = vertex_.place == Vertex::Place::surface;
    const LocalLight light = world_.guide->light_at(vertex_.position, sun_, *band_);
    const Packet direct = sample_sun_by_share(
        branch, branch.order == 1 ? 0 : in_band(light.sunlight()) * vertex_.toward(lights_->key_direction).value);
    const Packet predicted = on_surface ? light.mean_radiance(vertex_.lobes().front().axis) : light.mean_radiance();
    const Packet expected = throughput * in_band(predicted + world_.guide->unpredicted_radiance(light, sun_, *band_));
    if (branch.order == 1) splitter_.expect_on_camera_ray(direct, expected);
    gather_glints(branch);
    if (!branch.under_open_sky || branch.order == world_.max_order) {
        return walk_on(branch, expected, light_among_dense_media(), false);
    }
    branch.from_dense = false;
    send_subpath(branch, light_among_dense_media());

    // Roulette is played for the residual alone.
    const double u = draw(branch, 1, on_surface ? surface_roulette : fog_roulette);
    const Split split =
        splitter_.split(expected * (branch.order == 1 ? 1 : later_vertex_rate), u, most_survival(branch));
    const float weight = static_cast<float>(split.count) * split.weight;
    if (!split.certain)
        add_weighted(branch, throughput * in_band(predicted) * (1 - weight), branch.order + 1, branch.inscattered);
    if (split.count == 0) return;
    branch.weight.scale(weight);
    resample_directions(branch, light, on_surface ? surface_direction : fog_direction);
}

/// `expected` is the radiance that the vertex is expected to scatter from the key light. Returns what it adds to the
/// pixel.
Packet FastIntegrator::sample_sun_by_share(const Branch& branch, const Packet& expected) {
    const auto share = static_cast<float>(1 / (1 + branch.mis_pdf_ratio));
    int count = 1;
    float survival = 1;
    float roulette_below = Tracker::usual_roulette;
    if (branch.order > 1) {
        const Packet brought = branch.weight.throughput() * expected * (share * shadow_ray_rate);
        survival = splitter_.survival(brought);
        if (survival < 1 && random_->uniform() >= survival) return 0;
        roulette_below = std::clamp(0.5F / splitter_.deserved(brought), roulette_below, 1.0F);
    } else if (!world_.media.dense.empty()) {
        count = tracked_shadow_rays;
    }
    Packet sum;
    const float weight = share / (survival * static_cast<float>(count));
    for (int i = 0; i < count; ++i) {
        const LightEstimate light = sample_distant_light(branch, *lights_->key_light, true, roulette_below);
        add(branch, light, weight);
        sum += light.radiance * weight;
    }
    return sum * branch.weight.throughput();
}

/// Skylight is polarised, so the air scatters more or less of it than the scalar theory says. The prediction takes a
/// share of the light from each direction to be sunlight that Rayleigh scattering has turned once.
void FastIntegrator::predict_polarised_sky(const Branch& branch) {
    const Vec3 up = world_.globe.up(vertex_.position);
    const Vec3& view = branch.ray.direction;
    const Vec3& sun = lights_->key_direction;
    const ResponseOf<Packet> before = response_of(branch).intensity();
    const Packet per_scalar = reciprocal(max(before.to_unpolarised(), 0.05F));
    resampler_.modulate([&](const Vec3& direction) {
        const double share =
            std::lerp(polarised_share_below, polarised_share_above, std::clamp(1 + 4 * dot(direction, up), 0.0, 1.0));
        const auto p12 =
            static_cast<float>(share * (square(dot(sun, direction)) - 1) / (square(dot(sun, direction)) + 1));
        return before.after_scattering(view, direction, vertex_.ratios(direction)).to_scattered(direction, sun, p12) *
               per_scalar;
    });
}

/// The control variate over directions. It adds the candidates' estimate of the predicted light, and each new ray finds
/// the true radiance along one candidate, less the prediction for it.
void FastIntegrator::resample_directions(const Branch& branch, const LocalLight& light, Dimension dimension) {
    const Packet& throughput = branch.weight.throughput();
    const DirectionResampler::Site site{vertex_, light, *world_.guide, sun_, *band_};
    Packet importance = throughput * splitter_.importance() * in_band(light.mean_radiance());
    importance = ratio(importance, importance.sum()) + where_positive(throughput, 0.01F, 0);
    const double u = draw(branch, 1, dimension);
    resampler_.draw(site, importance, u, draw(branch, 1, dimension + 1), *random_);
    if (world_.polarised && vertex_.place == Vertex::Place::medium) predict_polarised_sky(branch);
    Packet scattered = control_variate(branch, resampler_.predicted());

    const float uncertainty =
        std::max(branch.under_open_sky ? light.uncertainty() : 1, world_.polarised ? uncertainty_when_polarised : 0);
    const Packet residual = resampler_.weigh(site, importance, uncertainty);
    if (residual.is_zero()) return;
    const Split split = splitter_.split(throughput * in_band(residual), draw(branch, 1, dimension + 2));
    for (int i = 0; i < split.count; ++i) {
        const DirectionResampler::Candidate picked = resampler_.pick(split.stratum(i));
        scattered += picked.weight * control_variate(branch, picked.radiance) * -split.weight;
        Branch& next = waiting_.emplace_back(branch);
        next.weight.scale(picked.weight * split.weight);
        leave_vertex(next, picked.direction);
        next.direction_pdf = dimension == layered_direction ? 0 : band_->mean(picked.lobes_pdf);
        next.from_dense = false;
        next.flight_rate = 1;
        next.mis_pdf_ratio = 0;
        update_mis_pdf_ratio(next, light_among_dense_media(), band_->mean(picked.lobes_pdf));
    }
    add_weighted(branch, throughput * scattered, branch.order + 1, branch.inscattered);
}

}  // namespace airlight
