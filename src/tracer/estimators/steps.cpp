#include "tracer/estimators/steps.hpp"

namespace airlight {
namespace {

/// Per steradian. Beyond this peak, the glow of a region's media about the sun is worth a ray of its own, this often.
constexpr double least_peak = 20;
constexpr float sunward_chance = 0.5F;

}  // namespace

/// With no light grid, indirect light is taken to be the same everywhere, so roulette goes by the throughput.
void Steps::scatter(Branch& branch, const Vertex& vertex) {
    tracer_.count_vertex(branch, vertex);
    PathTree& tree = *branch.tree;
    const LightGroup& lights = *tree.lights;
    Packet expected = branch.worth();
    if (lights.region)
        expected *= lights.region->mean_radiance(vertex.position, tree.daylight(tracer_.world, vertex.position));
    for (const Light* light : lights.distant)
        tracer_.add(branch, vertex, tracer_.sample_distant_light(branch, vertex, *light));
    if (tree.is_on_camera_ray(branch, 1)) tree.splitter.expect_on_camera_ray(0, expected);
    if (lights.has_lamps) {
        lamplight_.gather(branch, vertex);
        expected = branch.worth();
    }
    glints_.gather(branch, vertex, lights);
    go_on(branch, vertex, expected);
}

Packet Steps::sample_sun(const Branch& branch, const Vertex& vertex, const Packet& expected) {
    float survival = 1;
    if (branch.order > 1) {
        survival = branch.tree->splitter.survival(branch.worth() * expected * tracer_.world.tuning.shadow_ray_rate);
        if (survival < 1 && tracer_.random().uniform() >= survival) return 0;
    }
    const LightEstimate light = tracer_.sample_distant_light(branch, vertex, *branch.tree->lights->key_light);
    tracer_.add(branch, vertex, light, 1 / survival);
    return light.radiance * branch.weight.throughput() * (1 / survival);
}

/// A ray toward the sun is weighted against the vertex's own by the balance heuristic, as in a wavefront.
void Steps::go_on(Branch& branch, const Vertex& vertex, const Packet& expected) {
    Random& random = tracer_.random();
    const LightGroup& lights = *branch.tree->lights;
    const Split split = branch.tree->splitter.split(expected, branch.tree->draw(branch, 1, step_roulette, random),
                                                    branch.splits, tracer_.most_survival(branch, vertex));
    if (split.count == 0) return;
    branch.weight.scale(split.weight);
    branch.splits /= static_cast<float>(split.count);
    branch.under_open_sky = false;
    const PhaseFunction* glow = lights.region && lights.key_light != nullptr ? lights.region->sharpest : nullptr;
    const float chance = glow != nullptr && glow->peak > least_peak ? sunward_chance : 0;
    const auto send = [&](const Vec3& direction) {
        const Scattering scattering = vertex.toward(direction);
        if (scattering.value.is_zero()) return;
        Branch& next = waiting_.emplace_back(branch);
        tracer_.leave(vertex, next, direction);
        next.direction_pdf = tracer_.band().mean(scattering.pdf);
        const float sunward =
            chance > 0 ? chance * static_cast<float>(glow->density_about(lights.key_direction, direction)) : 0;
        next.weight.step(scattering.value, scattering.pdf + sunward);
    };
    for (int i = 0; i < split.count; ++i) {
        const auto [u, v] = branch.tree->draw_pair(branch, 1, step_direction, random);
        send(vertex.sample(branch.weight.hero(), u, v, random));
        if (chance > 0 && random.uniform() < chance) send(glow->sample_about(lights.key_direction, random));
    }
}

}  // namespace airlight
