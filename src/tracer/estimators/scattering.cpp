#include "tracer/estimators/sky.hpp"

/// The control variate at a vertex, over the directions that its light comes from.
namespace airlight {
namespace {

/// About how much of the light in a clear sky is polarised, from above the horizon and from the ground.
constexpr double polarised_share_above = 0.7;
constexpr double polarised_share_below = 0.2;
constexpr float uncertainty_when_polarised = 0.5F;

}  // namespace

void Sky::scatter(Branch& branch, const Vertex& vertex) {
    tracer_.count_vertex(branch, vertex);
    PathTree& tree = *branch.tree;
    const bool on_surface = vertex.place == Vertex::Place::surface;
    const LocalLight light = world_.guide->light_at(vertex.position, tree.sun(), tracer_.band());
    const Packet direct = steps_.sample_sun(
        branch, vertex,
        branch.order == 1 ? 0 : in_band(branch, light.sunlight()) * vertex.toward(tree.lights->key_direction).value);
    const Packet predicted = on_surface ? light.mean_radiance(vertex.lobes().front().axis) : light.mean_radiance();
    const Packet expected = branch.worth() * in_band(branch, predicted + world_.guide->unpredicted_radiance(
                                                                             light, tree.sun(), tracer_.band()));
    if (tree.is_on_camera_ray(branch, 1)) tree.splitter.expect_on_camera_ray(direct, expected);
    glints_.gather(branch, vertex, *tree.lights);
    if (!branch.under_open_sky || branch.order == world_.max_order) return steps_.go_on(branch, vertex, expected);

    // Roulette is played for the residual alone.
    const double u = tree.draw(branch, 1, on_surface ? surface_roulette : fog_roulette, tracer_.random());
    const Split split = tree.splitter.split(expected * (branch.order == 1 ? 1 : world_.tuning.later_vertex_rate), u, 1,
                                            tracer_.most_survival(branch, vertex));
    const float weight = static_cast<float>(split.count) * split.weight;
    if (!split.certain)
        tracer_.add_weighted(branch, branch.weight.throughput() * in_band(branch, predicted) * (1 - weight),
                             branch.order + 1, branch.inscattered);
    if (split.count == 0) return;
    branch.weight.scale(weight);
    resample_directions(branch, vertex, light, on_surface ? surface_direction : fog_direction);
}

/// Skylight is polarised, so the air scatters more or less of it than the scalar theory says. The prediction takes a
/// share of the light from each direction to be sunlight that Rayleigh scattering has turned once.
void Sky::predict_polarised_sky(const Branch& branch, const Vertex& vertex) {
    const Vec3 up = world_.globe.up(vertex.position);
    const Vec3& view = branch.ray.direction;
    const Vec3& sun = branch.tree->lights->key_direction;
    const ResponseOf<Packet> before = tracer_.response_of(branch).intensity();
    const Packet per_scalar = reciprocal(max(before.to_unpolarised(), 0.05F));
    resampler_.modulate([&](const Vec3& direction) {
        const double share =
            std::lerp(polarised_share_below, polarised_share_above, std::clamp(1 + 4 * dot(direction, up), 0.0, 1.0));
        const auto p12 =
            static_cast<float>(share * (square(dot(sun, direction)) - 1) / (square(dot(sun, direction)) + 1));
        return before.after_scattering(view, direction, vertex.ratios(direction)).to_scattered(direction, sun, p12) *
               per_scalar;
    });
}

/// The control variate over directions. It adds the candidates' estimate of the predicted light, and each new ray finds
/// the true radiance along one candidate, less the prediction for it.
void Sky::resample_directions(const Branch& branch, const Vertex& vertex, const LocalLight& light,
                              Dimension dimension) {
    const Packet& throughput = branch.weight.throughput();
    const DirectionResampler::Site site{vertex, light, *world_.guide, branch.tree->sun(), tracer_.band()};
    Packet importance = throughput * branch.tree->splitter.importance() * in_band(branch, light.mean_radiance());
    importance = ratio(importance, importance.sum()) + where_positive(throughput, 0.01F, 0);
    const auto [u, v] = branch.tree->draw_pair(branch, 1, dimension, tracer_.random());
    const float uncertainty =
        std::max(branch.under_open_sky ? light.uncertainty() : 1, world_.polarised ? uncertainty_when_polarised : 0);
    // With no scenery, most of the noise is that of the candidates' sum. Polarisation and many lobes make each dear.
    const bool wants_most = world_.guide->surroundings().is_empty() && !world_.polarised && vertex.lobes().size() <= 2;
    const int share = vertex.place == Vertex::Place::surface ? 4 : (wants_most ? 1 : 2);
    resampler_.draw(site, importance, static_cast<int>(world_.tuning.most_candidates) / share, u, v, tracer_.random());
    if (world_.polarised && world_.tuning.polarised_sky > 0 && vertex.place == Vertex::Place::medium)
        predict_polarised_sky(branch, vertex);
    Packet scattered = control_variate(branch, resampler_.predicted());

    const Packet residual = resampler_.weigh(site, importance, uncertainty);
    if (residual.is_zero()) return;
    const Split split = branch.tree->splitter.split(
        branch.worth() * in_band(branch, residual) * world_.residual_rate() * world_.tuning.ray_rate,
        branch.tree->draw(branch, 1, dimension + 2, tracer_.random()), branch.splits);
    for (int i = 0; i < split.count; ++i) {
        const DirectionResampler::Candidate picked = resampler_.pick(split.stratum(i));
        scattered += picked.weight * control_variate(branch, picked.radiance) * -split.weight;
        Branch& next = waiting_.emplace_back(branch);
        next.weight.scale(picked.weight * split.weight);
        tracer_.leave(vertex, next, picked.direction);
        next.direction_pdf = dimension == layered_direction ? 0 : tracer_.band().mean(picked.lobes_pdf);
        next.splits /= static_cast<float>(split.count);
    }
    tracer_.add_weighted(branch, throughput * scattered, branch.order + 1, branch.inscattered);
}

}  // namespace airlight
