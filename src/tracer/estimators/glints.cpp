#include "tracer/estimators/fast.hpp"

/// Light that mirrors throw on a vertex. It comes from so few directions that a scattered ray all but never finds it.
/// So each vertex draws a point of each light, and aims rays at the places where mirrors show that point. Light that
/// has met several mirrors is found by aiming at the light's images in the earlier ones.
namespace airlight {
namespace {

/// A ray that aims at an image plays roulette after this many mirrors.
constexpr int sure_reflections = 4;
constexpr float most_survival_among_mirrors = 0.9F;

}  // namespace

/// Moves a path along its ray, with no scattering on the way.
Hit FastIntegrator::fly_to_surface(Path& path) {
    while (true) {
        const Hit hit = intersect(path);
        if (hit.kind == Hit::Kind::ground) return hit;
        path.weight.scale(tracker_.transmittance(path.ray, hit.distance, *band_, *random_));
        if (hit.kind != Hit::Kind::bend || path.weight.throughput().is_zero()) return hit;
        pass_bend(path);
    }
}

/// Calls visit(path, density) for each ray that reaches the triangle that it aims at, with `vertex_` there. The path's
/// weight is not yet divided by any density.
template <class Visit>
void FastIntegrator::for_each_glint(const Path& path, const GlintSource& source, Aiming& aiming, const Visit& visit) {
    const Mirrors& mirrors = *scenery_.mirrors();
    mirrors.aim(mirrors.search_for(vertex_.position, source, {vertex_, path.order}), *random_, aiming.aims);
    if (aiming.aims.empty()) return;
    std::swap(vertex_, aiming.vertex);
    for (const Mirrors::Aim& aim : aiming.aims) {
        Path glint = path;
        glint.weight.scale(aiming.vertex.toward(aim.direction).value);
        if (glint.weight.throughput().is_zero()) continue;
        leave(aiming.vertex, glint, aim.direction);
        const Hit hit = fly_to_surface(glint);
        if (hit.kind != Hit::Kind::mesh || hit.point.instance != aim.triangle.instance ||
            hit.point.triangle != aim.triangle.triangle || !scatter_at_surface(glint, hit))
            continue;
        count_vertex(glint);
        visit(glint, aim.density);
    }
    std::swap(vertex_, aiming.vertex);
}

void FastIntegrator::gather_glints(const Path& path) {
    if (scenery_.mirrors() == nullptr) return;
    aim_at_lights(path);
    for (const LightImage& image : world_.glints.images) {
        if (lights_->holds(image.light) && path.order + 2 <= world_.max_order)
            for_each_glint(path, image.source, at_images_,
                           [&](Path& glint, double /*density*/) { follow_mirrors(glint); });
    }
}

void FastIntegrator::aim_at_lights(const Path& path) {
    if (path.order >= world_.max_order) return;
    for (const Light* light : lights_->distant) {
        const std::optional<LightSample> sample = light->sample(*band_, *random_);
        if (!sample) continue;
        const GlintSource source = distant_source(world_, *band_, vertex_.position, sample->direction);
        for_each_glint(path, source, at_lights_, [&](const Path& glint, double density) {
            approaches_[glint.mirror].is_aimed = true;
            add(glint, light_from(glint, *sample), static_cast<float>(1 / density));
        });
    }
    if (!lights_->has_lamps) return;
    const LampTree::Choice choice = scenery_.lamps().pick(importance_near(vertex_.position), random_->fine_uniform());
    if (choice.lamp == nullptr) return;
    const LampPoint point = choice.lamp->sample_point(*random_);
    for_each_glint(path, {point.position, false}, at_lights_, [&](const Path& glint, double density) {
        approaches_[glint.mirror].is_aimed = true;
        if (const auto sample = choice.lamp->light_from(point, vertex_.position, *band_))
            add(glint, light_from(glint, *choice.lamp, *sample, 1),
                static_cast<float>(1 / (density * choice.probability)));
    });
}

/// Gathers the direct light of every mirror after the first, for as long as the path meets only mirrors. The balance
/// heuristic weights it against the aims at all other images, and against the vertex's own lobes.
void FastIntegrator::follow_mirrors(Path& path) {
    Approach& first = approaches_[path.mirror];
    first.follows_image = true;
    path.weight.scale(static_cast<float>(1 / (first.pdf + first.density_toward_images(world_, *lights_))));
    for (int count = 1;; ++count) {
        aim_at_lights(path);
        const float before = path.weight.throughput().largest();
        sample_direction(path);
        if (path.weight.throughput().is_zero()) return;
        const Hit hit = fly_to_surface(path);
        if (count > 1) add(path, emitted(path, hit, *lights_));
        if (path.order == world_.max_order || !scenery_.is_mirror(hit) || !scatter_at_surface(path, hit)) return;
        count_vertex(path);
        sample_lights(path, *lights_);
        if (count < sure_reflections) continue;
        const float survival = std::min(path.weight.throughput().largest() / before, most_survival_among_mirrors);
        if (!(random_->uniform() < survival)) return;
        path.weight.scale(1 / survival);
    }
}

}  // namespace airlight
