#include "tracer/estimators/fast.hpp"

/// What the fast estimator does at a vertex: it samples the lights, and sends rays on to find the indirect light.
namespace airlight {
namespace {

/// Most of the noise about a lamp is from the camera's own ray, and stratified points bring that down fast.
constexpr int points_on_camera_ray = 8;

}  // namespace

/// The branch's weight already holds the share of light that `vertex_` scatters.
void FastIntegrator::scatter(Branch& branch, bool in_dense_media) {
    count_vertex(branch);
    if (!in_dense_media) branch.mis_pdf_ratio = 0;  // no subpath scatters here
    const Packet direct = sample_lights(branch);

    // With no guide, indirect light is taken to be the same everywhere, so roulette goes by the throughput.
    std::optional<LocalLight> light;
    Packet predicted;
    Packet expected = branch.weight.throughput();
    if (is_guided()) {
        light.emplace(world_.guide->light_at(vertex_.position, sun_, *band_));
        predicted = vertex_.place == Vertex::Place::surface ? light->mean_radiance(vertex_.lobes().front().axis) : light->mean_radiance();
        expected *= in_band(predicted + light->sunlight() * world_.guide->unpredicted_radiance());
    }
    if (branch.order == 1) splitter_.expect_on_camera_ray(is_guided() ? direct : 0, expected);
    const Split split = splitter_.split(expected, *random_, most_survival(branch));

    const bool resamples = light && !in_dense_media && branch.under_open_sky && branch.order < world_.max_order;
    if (resamples && !split.certain) {
        // Roulette is played for the residual alone.
        const float share = 1 - static_cast<float>(split.count) * split.weight;
        layers_.add(branch.weight.throughput() * in_band(predicted) * share, branch.order + 1, branch.inscattered);
    }
    if (split.count == 0) return;
    branch.weight.scale(split.weight);
    if (resamples) {
        const Dimension dimension = vertex_.place == Vertex::Place::surface ? surface_direction : fog_direction;
        return resample_directions(branch, *light, split.count, dimension, true);
    }
    if (split.count > 1) collision_backup_ = vertex_;
    for (int i = 0; i < split.count; ++i) {
        if (i > 0) vertex_ = collision_backup_;
        walk_on(branch, in_dense_media);
    }
}

/// Returns what it adds to the pixel.
Packet FastIntegrator::sample_lights(Branch& branch) {
    Packet light;
    for (const Light* distant : lights_->distant)
        light += distant == lights_->key_light ? sample_key_light(branch) : sample_distant_light(*distant).radiance;

    const LampTree& lamps = scenery_.lamps();
    const LampTree::Choice chosen = lights_->has_lamps ? lamps.pick(importance_at(vertex_.position), *random_) : LampTree::Choice{};
    if (chosen.lamp != nullptr) {
        double factor = 1 / chosen.probability;
        // In a medium, this vertex shares the lamp's light with those that were sampled along the same ray.
        if (equi_angular_ && vertex_.place == Vertex::Place::medium) {
            const double t = length(vertex_.position - branch.ray.origin);
            factor *= power_heuristic(chosen.probability * along_ray_.flight_pdf(t), along_ray_.pdf(lamps, *chosen.lamp, t));
        }
        light += sample_lamp(*chosen.lamp, chosen.probability) * static_cast<float>(factor);
    }
    add(branch, light);
    return light * branch.weight.throughput();
}

void FastIntegrator::sample_lamp_along_ray(const Branch& branch) {
    const LampTree& lamps = scenery_.lamps();
    along_ray_.plan(world_.media.all, branch.ray, hits_, *band_, branch.order == 0 || hits_.back().kind == Hit::Kind::space,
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
        layers_.add(light * branch.weight.throughput() * tracker_.transmittance(branch.ray, point.distance, *band_, *random_),
                    branch.order + 1, branch.order == 0 || branch.inscattered);
    }
}

/// A step of a random walk, in a direction from the lobes. It may also send a subpath toward the sun.
void FastIntegrator::walk_on(Branch branch, bool in_dense_media) {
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
/// the true radiance along one candidate, less the prediction for it. The branch's weight is that of each ray.
void FastIntegrator::resample_directions(const Branch& branch, const LocalLight& light, int count, unsigned dimension, bool mis) {
    const Packet& throughput = branch.weight.throughput();
    const Packet unpredicted = light.sunlight() * world_.guide->unpredicted_radiance();
    Packet importance = throughput * splitter_.importance() * in_band(light.mean_radiance() + unpredicted);
    importance = ratio(importance, importance.sum()) + where_positive(throughput, 0.01F, 0);

    const double u = draw(branch, 1, dimension);
    resampler_.draw(vertex_, light, world_.guide->aureole(sun_, *band_), importance, u, draw(branch, 1, dimension + 1), *random_);
    resampler_.weigh(importance, unpredicted);
    if (!resampler_.can_pick()) return;
    Packet scattered = control_variate(branch, resampler_.predicted()) * static_cast<float>(count);
    const double offset = draw(branch, 1, dimension + 2);
    for (int i = 0; i < count; ++i) {
        const DirectionResampler::Candidate picked = resampler_.pick((i + offset) / count);
        scattered += -picked.weight * control_variate(branch, picked.radiance);
        Branch& next = waiting_.emplace_back(branch);
        next.weight.scale(picked.weight);
        next.ray = {vertex_.position, picked.direction};
        next.direction_pdf = mis ? band_->mean(picked.lobes_pdf) : 0;
        next.from_medium = vertex_.place == Vertex::Place::medium;
        next.from_dense = false;
        next.mis_pdf_ratio = 0;
    }
    layers_.add(throughput * scattered, branch.order + 1, branch.inscattered);
}

}  // namespace airlight
