#pragma once

#include "tracer/estimators/path_tracer.hpp"

namespace airlight {

/// Light that mirrors throw on a vertex. It comes from so few directions that a scattered ray all but never finds it.
/// So each vertex draws a point of each light, and aims rays at the places where mirrors show that point. Light that
/// has met several mirrors is found by aiming at the light's images in the earlier ones.
class Glints {
public:
    explicit Glints(PathTracer& tracer) : tracer_(tracer) {}

    void gather(const Path& path, const Vertex& vertex, const LightGroup& lights) {
        if (tracer_.scenery.mirrors() != nullptr) aim_at_all(path, vertex, lights);
    }

private:
    /// Scratch space: the rays that a vertex aims, and the vertex on the mirror that one reaches.
    struct Aiming {
        std::vector<Mirrors::Aim> aims;
        Vertex mirror;
    };

    void aim_at_all(const Path& path, const Vertex& vertex, const LightGroup& lights);
    void aim_at_lights(const Path& path, const Vertex& vertex, const LightGroup& lights);
    template <class Visit>
    void for_each_glint(const Path& path, const Vertex& vertex, const GlintSource& source, Aiming& aiming,
                        const Visit& visit);
    Hit fly_to_surface(Path& path);
    void follow_mirrors(Path& path, Vertex& vertex, const LightGroup& lights);

    PathTracer& tracer_;
    Aiming at_lights_;
    Aiming at_images_;
};

}  // namespace airlight
