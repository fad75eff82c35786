#include "tracer/estimators/glints.hpp"

namespace airlight {
namespace {

/// A ray that aims at an image plays roulette after this many mirrors.
constexpr int sure_reflections = 4;
constexpr float most_survival_among_mirrors = 0.9F;

}  // namespace

/// Moves a path along its ray, with no scattering on the way.
Hit Glints::fly_to_surface(Path& path) {
    while (true) {
        const Hit hit = tracer_.intersect(path);
        if (hit.kind == Hit::Kind::ground) return hit;
        path.weight.scale(tracer_.transmittance(path.ray, hit.distance));
        if (hit.kind != Hit::Kind::bend || path.weight.throughput().is_zero()) return hit;
        tracer_.pass_bend(path);
    }
}

/// Calls visit(path, density) for each ray that reaches the triangle that it aims at, with the `aiming` vertex there.
/// The path's weight is not yet divided by any density.
template <class Visit>
void Glints::for_each_glint(const Path& path, const Vertex& vertex, const GlintSource& source, Aiming& aiming,
                            const Visit& visit) {
    const Mirrors& mirrors = *tracer_.scenery.mirrors();
    mirrors.aim(mirrors.search_for(vertex.position, source, {vertex, path.order}), tracer_.random(), aiming.aims);
    for (const Mirrors::Aim& aim : aiming.aims) {
        Path glint = path;
        glint.weight.scale(vertex.toward(aim.direction).value);
        if (glint.weight.throughput().is_zero()) continue;
        tracer_.leave(vertex, glint, aim.direction);
        const Hit hit = fly_to_surface(glint);
        if (hit.kind != Hit::Kind::mesh || hit.point.instance != aim.triangle.instance ||
            hit.point.triangle != aim.triangle.triangle || !tracer_.scatter_at_surface(glint, hit, aiming.mirror))
            continue;
        tracer_.count_vertex(glint, aiming.mirror);
        visit(glint, aim.density);
    }
}

void Glints::aim_at_all(const Path& path, const Vertex& vertex, const LightGroup& lights) {
    aim_at_lights(path, vertex, lights);
    for (const LightImage& image : tracer_.world.glints.images) {
        if (lights.holds(image.light) && path.order + 2 <= tracer_.world.max_order)
            for_each_glint(path, vertex, image.source, at_images_,
                           [&](Path& glint, double /*density*/) { follow_mirrors(glint, at_images_.mirror, lights); });
    }
}

void Glints::aim_at_lights(const Path& path, const Vertex& vertex, const LightGroup& lights) {
    if (path.order >= tracer_.world.max_order) return;
    for (const Light* light : lights.distant) {
        const std::optional<LightSample> sample = light->sample(tracer_.band(), tracer_.random());
        if (!sample) continue;
        const GlintSource source = distant_source(tracer_.world, tracer_.band(), vertex.position, sample->direction);
        for_each_glint(path, vertex, source, at_lights_, [&](const Path& glint, double density) {
            tracer_.approaches[glint.mirror].is_aimed = true;
            tracer_.add(glint, at_lights_.mirror, tracer_.light_from(glint, at_lights_.mirror, *sample),
                        static_cast<float>(1 / density));
        });
    }
    if (!lights.has_lamps) return;
    const LampTree::Choice choice =
        tracer_.scenery.lamps().pick(importance_near(vertex.position), tracer_.random().fine_uniform());
    if (choice.lamp == nullptr) return;
    const LampPoint point = choice.lamp->sample_point(tracer_.random());
    for_each_glint(path, vertex, {point.position, false}, at_lights_, [&](const Path& glint, double density) {
        tracer_.approaches[glint.mirror].is_aimed = true;
        if (const auto sample = choice.lamp->light_from(point, at_lights_.mirror.position, tracer_.band()))
            tracer_.add(glint, at_lights_.mirror,
                        tracer_.light_from(glint, at_lights_.mirror, *choice.lamp, *sample, 1),
                        static_cast<float>(1 / (density * choice.probability)));
    });
}

/// Gathers the direct light of every mirror after the first, for as long as the path meets only mirrors. The balance
/// heuristic weights it against the aims at all other images, and against the vertex's own lobes.
void Glints::follow_mirrors(Path& path, Vertex& vertex, const LightGroup& lights) {
    Approach& first = tracer_.approaches[path.mirror];
    first.follows_image = true;
    path.weight.scale(static_cast<float>(1 / (first.pdf + first.density_toward_images(tracer_.world, lights))));
    for (int count = 1;; ++count) {
        aim_at_lights(path, vertex, lights);
        const float before = path.weight.throughput().largest();
        tracer_.sample_direction(path, vertex);
        if (path.weight.throughput().is_zero()) return;
        const Hit hit = fly_to_surface(path);
        if (count > 1) tracer_.add(path, tracer_.emitted(path, hit, lights));
        if (path.order == tracer_.world.max_order || !tracer_.scenery.is_mirror(hit) ||
            !tracer_.scatter_at_surface(path, hit, vertex))
            return;
        tracer_.count_vertex(path, vertex);
        tracer_.sample_lights(path, vertex, lights);
        if (count < sure_reflections) continue;
        const float survival = std::min(path.weight.throughput().largest() / before, most_survival_among_mirrors);
        if (!(tracer_.random().uniform() < survival)) return;
        path.weight.scale(1 / survival);
    }
}

}  // namespace airlight
