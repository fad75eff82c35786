#pragma once

#include "tracer/world.hpp"

namespace airlight {

/// A ray that leaves a vertex and may meet a mirror. The light that it finds there might also have been found on
/// purpose, by aiming at a light's glint or at that of its image. This holds what MIS needs to share that light out.
struct Approach {
    Ray ray;
    double pdf = 0;         ///< With which the vertex's lobes draw it
    GlintEffort effort;     ///< Of the vertex's searches
    bool is_aimed = false;  ///< At the glint of one light
    float left = 1;         ///< Of the light that falls straight on the mirror, by earlier rays that aimed at images
    bool follows_image = false;  ///< It goes on from a ray that aimed at an image, or is one
    MeshPoint mirror;

    /// The densities of a path from the mirror to a point of a light.
    struct Densities {
        double choice;  ///< With which a vertex that aims chooses that light
        double light;   ///< Of a sample of the light, which may be infinite
        double gloss;   ///< Of the mirror's own lobes
    };

    /// This ray's share of such a path, which is `usual` if nothing aims. With q for the density of the aim, and p for
    /// that of the vertex's lobes, the balance heuristic gives an aimed ray q / (q + p (1 + gloss / light)).
    float share(const World& world, const GlintSource& source, const Densities& of, float usual) const {
        if (of.light == 0) return left * usual;
        const Mirrors& mirrors = *world.scenery.mirrors();
        const double aimed =
            of.choice * mirrors.density(mirrors.search_for(ray.origin, source, effort), ray.direction, mirror);
        const auto taken = static_cast<float>(aimed > 0 ? aimed / (aimed + pdf * (1 + of.gloss / of.light)) : 0);
        return left * (is_aimed ? taken : usual * (1 - taken));
    }

    /// The density with which the vertex aims this way at all the images of some lights.
    double density_toward_images(const World& world, const LightGroup& lights) const {
        const Mirrors& mirrors = *world.scenery.mirrors();
        double sum = 0;
        for (const LightImage& image : world.glints.images) {
            if (lights.holds(image.light))
                sum += mirrors.density(mirrors.search_for(ray.origin, image.source, effort), ray.direction, mirror);
        }
        return sum;
    }

    /// What those aims leave of the light on the next mirror, if the path goes straight on to one.
    float left_beyond(const World& world, const LightGroup& lights) const {
        const double aimed = follows_image ? 0 : density_toward_images(world, lights);
        return aimed > 0 ? left * static_cast<float>(pdf / (pdf + aimed)) : left;
    }
};

}  // namespace airlight
