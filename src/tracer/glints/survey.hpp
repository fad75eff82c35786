#pragma once

#include <vector>

#include "tracer/glints/source.hpp"
#include "tracer/lights/light.hpp"

namespace airlight {

struct World;

/// A light as flat mirrors show it to another mirror.
struct LightImage {
    GlintSource source;
    const Light* light;  ///< Null for a lamp
};

/// Reflected light that no technique aims at, so that a path meets it only by chance. Its amounts are those of the
/// brightest channel.
struct StrayBeam {
    Ray ray;
    double length;
    double radius;  ///< At its start
    double flux;
    double radiance;  ///< That a ray finds if it does meet it
};

/// Where light goes from mirror to mirror, as a few photons have found before tracing starts.
struct GlintSurvey {
    GlintSurvey() = default;
    /// The world needs only its scenery, its media and its lights.
    GlintSurvey(const Scene& scene, const World& world);

    std::vector<LightImage> images;
    std::vector<StrayBeam> strays;
};

/// The direction in which the mirrors near a point see a light at infinity.
GlintSource distant_source(const World& world, const Band& band, const Vec3& point, const Vec3& true_direction);

}  // namespace airlight
