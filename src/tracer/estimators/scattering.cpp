#include "tracer/estimators/fast.hpp"

/// What the fast estimator does at a vertex: it samples the lights, and sends rays on to find the indirect light.
namespace airlight {
namespace {

/// Most of the noise about a lamp is from the camera's own ray, and stratified points bring that down fast.
constexpr int points_on_camera_ray = 8;

/// A shadow ray is cheap, and has no control variate, so it gets this many times the samples of its share.
constexpr float shadow_ray_rate = 4;
/// Through dense media a shadow ray is noisy, and far cheaper than a walk, so the first vertex takes several.
constexpr int tracked_shadow_rays = 4;
/// Past the camera's ray, a vertex's residual gets this many samples for each that its share deserves.
constexpr float later_vertex_rate = 0.5F;

}  // namespace

/// The branch's weight already holds the share of light that `vertex_` scatters.
void FastIntegrator::scatter(Branch& branch, bool in_dense_media) {
    count_vertex(branch);
    if (!in_dense_media) branch.mis_pdf_ratio = 0;  // no subpath scatters here
    const Packet throughput = branch.weight.throughput();
    if (!is_guided()) {
        // Indirect light is taken to be the same everywhere, so roulette goes by the throughput.
        sample_lights(branch);
        if (branch.order == 1) splitter_.expect_on_camera_ray(0, throughput);
        return walk_on(branch, throughput, in_dense_media);
    }

    const bool on_surface = vertex_.place == Vertex::Place::surface;
    const LocalLight light = world_.guide->light_at(vertex_.position, sun_, *band_);
    const Packet direct = in_dense_media ? sample_lights(branch) : sample_sun_by_share(branch, light);
    const Packet predicted = on_surface ? light.mean_radiance(vertex_.lobes().front().axis) : light.mean_radiance();
    const Packet expected =
        throughput * in_band(predicted + light.sunlight() * world_.guide->surroundings().unpredicted_radiance());
    if (branch.order == 1) splitter_.expect_on_camera_ray(direct, expected);
    if (in_dense_media || !branch.under_open_sky || branch.order == world_.max_order)
        return walk_on(branch, expected, in_dense_media);

    // Roulette is played for the residual alone.
    const double u = draw(branch, 1, on_surface ? surface_roulette : fog_roulette);
    const Split split =
        splitter_.split(expected * (branch.order == 1 ? 1 : later_vertex_rate), u, most_survival(branch));
    const float weight = static_cast<float>(split.count) * split.weight;
    if (!split.certain)
        layers_.add(throughput * in_band(predicted) * (1 - weight), branch.order + 1, branch.inscattered);
    if (split.count == 0) return;
    branch.weight.scale(weight);
    resample_directions(branch, light, on_surface ? surface_direction : fog_direction);
}

/// The sun is the only light of a guided group that is sampled. Returns what it adds to the pixel.
Packet FastIntegrator::sample_sun_by_share(Branch& branch, const LocalLight& light) {
    int count = 1;
    float survival = 1;
    if (branch.order > 1) {
        const Packet expected =
            in_band(light.sunlight()) * vertex_.toward(lights_->key_direction).value * shadow_ray_rate;
        survival = splitter_.survival(branch.weight.throughput() * expected);
        if (survival < 1 && random_->uniform() >= survival) return 0;
    } else if (!dense_tracker_.empty()) {
        count = tracked_shadow_rays;
    }
    Packet sum;
    for (int i = 0; i < count; ++i) sum += sample_key_light(branch) * (1 / (survival * static_cast<float>(count)));
    add(branch, sum);
    return sum * branch.weight.throughput();
}

/// Returns what it adds to the pixel.
Packet FastIntegrator::sample_lights(Branch& branch) {
    Packet light;
    for (const Light* distant : lights_->distant)
        light += distant == lights_->key_light ? sample_key_light(branch) : sample_distant_light(*distant).radiance;

    const LampTree& lamps = scenery_.lamps();
    const LampTree::Choice chosen =
        lights_->has_lamps ? lamps.pick(importance_at(vertex_.position), *random_) : LampTree::Choice{};
    if (chosen.lamp != nullptr) {
        double factor = 1 / chosen.probability;
        // In a medium, this vertex shares the lamp's light with those that were sampled along the same ray.
        if (equi_angular_ && vertex_.place == Vertex::Place::medium) {
            const double t = length(vertex_.position - branch.ray.origin);
            factor *=
                power_heuristic(chosen.probability * along_ray_.flight_pdf(t), along_ray_.pdf(lamps, *chosen.lamp, t));
        }
        light += sample_lamp(*chosen.lamp, chosen.probability) * static_cast<float>(factor);
    }
    add(branch, light);
    return light * branch.weight.throughput();
}

void FastIntegrator::sample_lamp_along_ray(const Branch& branch) {
    const LampTree& lamps = scenery_.lamps();
    along_ray_.plan(world_.media.all, branch.ray, hits_, *band_,
                    branch.order == 0 || hits_.back().kind == Hit::Kind::space,
                    branch.order == 0 ? points_on_camera_ray : 1);
    const Lamp* lamp = along_ray_.sample(lamps, *random_);
    for (const EquiAngularSampler::Sample& point : along_ray_.points()) {
        tracker_.make_vertex(branch.ray, point.distance, *band_, vertex_);
        if (vertex_.strength().is_zero()) continue;
        const double choice = lamps.probability(importance_at(vertex_.position), *lamp);
        const double factor =
            point.transparency / point.pdf * power_heuristic(point.pdf, choice * along_ray_.flight_pdf(point.distance));
        const Packet light = sample_lamp(*lamp, choice) * vertex_.strength() * static_cast<float>(factor);
        if (light.is_zero()) continue;
        layers_.add(
            light * branch.weight.throughput() * tracker_.transmittance(branch.ray, point.distance, *band_, *random_),
            branch.order + 1, branch.order == 0 || branch.inscattered);
    }
}

/// Goes on by a random walk, with no control variate.
void FastIntegrator::walk_on(Branch& branch, const Packet& expected, bool in_dense_media) {
    const Split split = splitter_.split(expected, random_->uniform(), most_survival(branch));
    branch.weight.scale(split.weight);
    if (split.count > 1) split_vertex_ = vertex_;  // a subpath overwrites it
    for (int i = 0; i < split.count; ++i) {
        if (i > 0) vertex_ = split_vertex_;
        take_step(branch, in_dense_media);
    }
}

/// Takes a direction from the lobes, and may also send a subpath toward the sun.
void FastIntegrator::take_step(Branch branch, bool in_dense_media) {
    branch.under_open_sky = false;
    branch.from_dense = in_dense_media;
    const SubpathPlan plan = in_dense_media ? plan_subpath(branch) : SubpathPlan{};
    std::optional<Branch> subpath;
    if (plan.chance > 0 && random_->uniform() < plan.chance) subpath.emplace(start_subpath(branch, plan));
    sample_direction(branch);
    update_mis_pdf_ratio(branch, plan);
    if (!branch.weight.throughput().is_zero()) waiting_.push_back(branch);
    if (subpath) trace_subpath(*subpath);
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
    Packet scattered = control_variate(branch, resampler_.predicted());

    const float uncertainty = branch.under_open_sky ? light.uncertainty() : 1;
    const Packet residual = resampler_.weigh(site, importance, uncertainty);
    if (residual.is_zero()) return;
    const Split split = splitter_.split(throughput * in_band(residual), draw(branch, 1, dimension + 2));
    for (int i = 0; i < split.count; ++i) {
        const DirectionResampler::Candidate picked = resampler_.pick(split.stratum(i));
        scattered += picked.weight * control_variate(branch, picked.radiance) * -split.weight;
        Branch& next = waiting_.emplace_back(branch);
        next.weight.scale(picked.weight * split.weight);
        next.ray = {vertex_.position, picked.direction};
        next.direction_pdf = dimension == layered_direction ? 0 : band_->mean(picked.lobes_pdf);
        next.from_medium = vertex_.place == Vertex::Place::medium;
        next.from_dense = false;
        next.mis_pdf_ratio = 0;
    }
    layers_.add(throughput * scattered, branch.order + 1, branch.inscattered);
}

}  // namespace airlight
