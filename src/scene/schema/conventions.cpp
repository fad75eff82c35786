#include <charconv>
#include <cmath>

#include <fmt/format.h>

#include "math/constants.hpp"
#include "scene/camera.hpp"
#include "scene/schema/schema.hpp"

/// Keys in the terms that engines use: vectors for angles, and metres for kilometres. They are turned into the plain
/// keys as a scene is read.
namespace airlight {
namespace {

constexpr Range component_range{-1e30, 1e30};

double degrees_of(double angle) { return angle * 180 / pi; }

/// A unit vector, or zero if the key is not given.
Vec3 declare_unit_vector(Keys& keys, Key key) {
    std::array<double, 3> given{};
    keys.vector({key.name, key.description, "none"}, given, {}, component_range);
    const double size = std::hypot(given[0], given[1], given[2]);
    keys.require(size > 0 || !keys.has(key.name), key.name, "must not be zero");
    return size > 0 ? Vec3{given[0] / size, given[1] / size, given[2] / size} : Vec3{};
}

double azimuth_of(const Vec3& direction) {
    const double azimuth = degrees_of(std::atan2(direction.x, direction.y));
    return azimuth < 0 ? azimuth + 360 : azimuth;
}

Vec3 declare_angles_by_vector(Keys& keys, Key key, double& elevation_deg, double& azimuth_deg) {
    const Vec3 direction = declare_unit_vector(keys, key);
    if (keys.replaces(key.name, "elevation_deg"))
        elevation_deg = degrees_of(std::atan2(direction.z, std::hypot(direction.x, direction.y)));
    if (keys.replaces(key.name, "azimuth_deg")) azimuth_deg = azimuth_of(direction);
    return direction;
}

/// By moving the decimal point, so that 5.8e-6 per metre is the very number that 5.8e-3 per km is.
double times_1000(double value) {
    const std::string digits = fmt::format("{:.14e}", value * metres_per_km);
    std::from_chars(digits.data(), digits.data() + digits.size(), value);
    return value;
}

}  // namespace

void declare_direction(Keys& keys, std::string_view description, double& elevation_deg, double& azimuth_deg) {
    keys.shorthand([&] { declare_angles_by_vector(keys, {"direction", description}, elevation_deg, azimuth_deg); });
}

void declare_camera_conventions(Keys& keys, Camera& camera) {
    const Vec3 forward =
        declare_angles_by_vector(keys, {"forward", "The way that it looks, of any length, in place of the two angles."},
                                 camera.elevation_deg, camera.azimuth_deg);
    const Vec3 up = declare_unit_vector(keys, {"up", "With `forward`: toward the image's top, in place of the roll."});
    keys.require(keys.has("forward") || !keys.has("up"), "up", "needs forward");
    if (keys.replaces("up", "roll_deg")) {
        keys.require(length(cross(forward, up)) > 1e-9, "up", "must not lie along forward");
        const Vec3 level_right = direction_from_angles(0, azimuth_of(forward) + 90);
        camera.roll_deg = degrees_of(std::atan2(dot(up, level_right), dot(up, cross(level_right, forward))));
    }

    double vertical_deg = 0;
    keys.number({"vertical_fov_deg", "Across the height of a perspective view, in place of fov_deg.", "none"},
                vertical_deg, 0, {1e-7, 179.9999});
    if (!keys.replaces("vertical_fov_deg", "fov_deg")) return;
    keys.require(camera.projection == Camera::Projection::perspective, "vertical_fov_deg",
                 "is for a perspective camera. Others take fov_deg");
    const double aspect = static_cast<double>(camera.resolution[0]) / camera.resolution[1];
    camera.fov_deg = std::max(2 * degrees_of(std::atan(aspect * std::tan(radians(vertical_deg) / 2))), 1e-7);
}

void declare_per_metre(Keys& keys, std::string_view name, std::string_view per_km_name, Spectrum& per_km) {
    keys.shorthand([&] {
        Spectrum given;
        keys.spectrum({name, "The same for each metre, in its place.", "none"}, given, constant_spectrum(0),
                      {0, coefficient_range_per_km.high / metres_per_km});
        if (!keys.replaces(name, per_km_name)) return;
        given.value = times_1000(given.value);
        for (std::size_t c = 0; given.rgb && c < 3; ++c) (*given.rgb)[c] = times_1000((*given.rgb)[c]);
        per_km = given;
    });
}

}  // namespace airlight
