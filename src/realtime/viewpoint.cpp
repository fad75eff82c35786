#include "realtime/viewpoint.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "math/constants.hpp"
#include "realtime/floats.hpp"
#include "realtime/uniform_layers.hpp"

namespace airlight {
namespace {

/// In planet radii. Beyond it a float-float no longer places the limb to a thousandth of an atmosphere like Earth's.
constexpr double farthest_exact = 2e4;

double altitude_of(const Vec3& point, double radius) {
    return (dot(point, point) + 2 * radius * point.z) / (length(point + Vec3{0, 0, radius}) + radius);
}

}  // namespace

Viewpoint::Viewpoint(const Scene& scene, const Sun& sun, const View& chosen, const std::string& key) : view(chosen) {
    const double radius = scene.planet.radius_km * metres_per_km;
    const Vec3 centre{0, 0, -radius};
    const Vec3 up = length(view.position - centre) > 0 ? normalize(view.position - centre) : Vec3{0, 0, 1};
    const double altitude = altitude_of(view.position, radius);
    position = view.position - std::min(altitude, 0.0) * up;
    const Vec3 position_km = (1 / metres_per_km) * position;

    const double lowest = altitude_of(view.origin_nearest(centre), radius);
    if (lowest < -1e-12 * length(view.position)) {
        warnings.push_back(fmt::format("{} is {:.6g} m below the ground, so this is the sky at ground level",
                                       altitude > lowest && altitude >= 0
                                           ? "part of the view that camera.position_m and camera.width_m span"
                                           : key,
                                       -lowest));
    }
    if (altitude > farthest_exact * radius) {
        warnings.push_back(
            fmt::format("{} is over {} planet radii away, so the limb is placed coarsely", key, farthest_exact));
    }

    const bool parallel = view.projection == Camera::Projection::orthographic;
    const double scale = parallel ? 1 / metres_per_km : 1;
    const Vec3 to_sun = direction_from_angles(sun.elevation_deg, sun.azimuth_deg);
    const double relative_height = altitude / (scene.atmosphere.height_km * metres_per_km);
    march_share = parallel || !layers_in_air(scene).empty()
                      ? 1
                      : static_cast<float>(std::clamp(10 * relative_height - 9, 0.0, 1.0));
    viewer = {static_cast<float>(std::max(altitude, 0.0) / metres_per_km), static_cast<float>(dot(up, to_sun))};
    camera = {.position_high = shader::high_part(position_km),
              .projection = static_cast<int>(view.projection),
              .position_low = shader::low_part(position_km),
              .pixel_angle = static_cast<float>(view.pixel_angle()),
              .forward_high = shader::high_part(view.forward),
              .half_width = static_cast<float>(scale * view.half_width),
              .forward_low = shader::low_part(view.forward),
              .half_height = static_cast<float>(scale * view.half_height),
              .right = shader::high_part(view.right),
              .width = static_cast<float>(view.width),
              .up = shader::high_part(view.up),
              .height = static_cast<float>(view.height),
              .sun_direction = shader::high_part(to_sun)};
}

Viewpoint Viewpoint::of_camera(const Scene& scene, const Sun& sun) {
    Viewpoint result(scene, sun, View(scene.camera), "camera.position_m");
    result.has_frustum = true;
    return result;
}

Viewpoint Viewpoint::of_probe(const Scene& scene, const Sun& sun, std::size_t index) {
    const Probe& probe = scene.probes.at(index);
    if (probe.reach_m > 0) throw Error(fmt::format("probe[{}].reach_m is for the reference alone", index));
    return {scene, sun, probe_view(probe), fmt::format("probe[{}].position_m", index)};
}

}  // namespace airlight
