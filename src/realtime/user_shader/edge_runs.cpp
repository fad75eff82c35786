#include "realtime/user_shader/edge_runs.hpp"

#include <algorithm>
#include <cmath>

#include "math/constants.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

enum class Seen { nothing, planet, sky };

/// At each corner along the top of a row of pixels.
std::vector<Seen> seen_at_corners(const View& view, double radius, int y) {
    std::vector<Seen> row;
    for (int x = 0; x <= view.width; ++x) {
        const bool meets = meets_planet(view.ray(x, y), radius);
        row.push_back(view.covers(x, y) ? (meets ? Seen::planet : Seen::sky) : Seen::nothing);
    }
    return row;
}

}  // namespace

std::vector<PixelWindow> edge_runs(const Scene& scene, const View& view) {
    const double radius = scene.planet.radius_km * metres_per_km;
    const Sun sun = suns_of(scene).front();
    const Vec3 to_sun = direction_from_angles(sun.elevation_deg, sun.azimuth_deg);
    const double rim = radians(sun.angular_diameter_deg) / 2;
    const double outer_cosine = std::cos(std::min(rim + view.pixel_angle(), pi));
    const double inner_cosine = std::cos(std::max(rim - view.pixel_angle(), 0.0));

    std::vector<PixelWindow> runs;
    std::vector<Seen> below = seen_at_corners(view, radius, 0);
    for (int y = 0; y < view.height; ++y) {
        const std::vector<Seen> above = std::exchange(below, seen_at_corners(view, radius, y + 1));
        for (int x = 0; x < view.width; ++x) {
            const double cosine = std::min(dot(view.ray(x + 0.5, y + 0.5).direction, to_sun), 1.0);
            const bool on_rim = rim > 0 && cosine > outer_cosine && cosine <= inner_cosine;
            if (!on_rim && above[x] == above[x + 1] && above[x] == below[x] && above[x] == below[x + 1]) continue;
            if (runs.empty() || runs.back().y != y || runs.back().x + runs.back().width != x)
                runs.push_back({x, y, 0, 1});
            ++runs.back().width;
        }
    }
    return runs;
}

}  // namespace airlight
