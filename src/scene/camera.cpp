#include "scene/camera.hpp"

#include <algorithm>
#include <cmath>

#include "math/constants.hpp"

namespace airlight {
namespace {

double sin_degrees(double degrees) { return std::remainder(degrees, 180) == 0 ? 0 : std::sin(radians(degrees)); }
double cos_degrees(double degrees) { return std::remainder(degrees + 90, 180) == 0 ? 0 : std::cos(radians(degrees)); }

}  // namespace

Vec3 direction_from_angles(double elevation_deg, double azimuth_deg) {
    const double level = cos_degrees(elevation_deg);
    return {level * sin_degrees(azimuth_deg), level * cos_degrees(azimuth_deg), sin_degrees(elevation_deg)};
}

Ray probe_ray(const Probe& probe) {
    return {to_vec3(probe.position_m), direction_from_angles(probe.elevation_deg, probe.azimuth_deg)};
}

bool meets_planet(const Ray& ray, double radius_m) {
    const double along = dot(ray.origin + Vec3{0, 0, radius_m}, ray.direction);
    return along < 0 && along * along > dot(ray.origin, ray.origin) + 2 * radius_m * ray.origin.z;
}

View::View(const Camera& camera)
    : projection(camera.projection),
      width(camera.resolution[0]),
      height(camera.resolution[1]),
      position(to_vec3(camera.position_m)),
      forward(direction_from_angles(camera.elevation_deg, camera.azimuth_deg)) {
    // The azimuth alone fixes the level axis, so looking straight up or down is no special case.
    const Vec3 level_right = direction_from_angles(0, camera.azimuth_deg + 90);
    const Vec3 level_up = cross(level_right, forward);
    right = cos_degrees(camera.roll_deg) * level_right - sin_degrees(camera.roll_deg) * level_up;
    up = cross(right, forward);

    const double half_fov = radians(camera.fov_deg) / 2;
    switch (projection) {
        case Camera::Projection::perspective:
            half_width = std::tan(half_fov);
            break;
        case Camera::Projection::equirectangular:
            half_width = pi;
            break;
        case Camera::Projection::fisheye:
            half_width = half_fov * width / std::min(width, height);
            break;
        case Camera::Projection::orthographic:
            half_width = camera.width_m / 2;
            break;
    }
    half_height = projection == Camera::Projection::equirectangular ? pi / 2 : half_width * height / width;
}

Ray View::ray(double x, double y) const {
    const double u = half_width * (2 * x / width - 1);
    const double v = half_height * (1 - 2 * y / height);
    const Vec3 offset = u * right + v * up;
    switch (projection) {
        case Camera::Projection::perspective:
            return Ray{position, normalize(forward + offset)};
        case Camera::Projection::equirectangular:
            return Ray{position, std::cos(v) * (std::cos(u) * forward + std::sin(u) * right) + std::sin(v) * up};
        case Camera::Projection::fisheye: {
            const double angle = std::hypot(u, v);
            return Ray{position, std::cos(angle) * forward + (angle > 0 ? std::sin(angle) / angle : 1) * offset};
        }
        case Camera::Projection::orthographic:
            break;
    }
    return Ray{position + offset, forward};
}

bool View::covers(double x, double y) const {
    return projection != Camera::Projection::fisheye ||
           std::hypot(2 * x - width, 2 * y - height) <= std::min(width, height);
}

double View::pixel_angle() const {
    return projection == Camera::Projection::orthographic ? 0 : 2 * std::max(half_width / width, half_height / height);
}

Vec3 View::origin_nearest(const Vec3& point) const {
    if (projection != Camera::Projection::orthographic) return position;
    return position + std::clamp(dot(point - position, right), -half_width, half_width) * right +
           std::clamp(dot(point - position, up), -half_height, half_height) * up;
}

View probe_view(const Probe& probe) {
    return View(Camera{.position_m = probe.position_m,
                       .elevation_deg = probe.elevation_deg,
                       .azimuth_deg = probe.azimuth_deg,
                       .fov_deg = 0,
                       .resolution = {1, 1}});
}

}  // namespace airlight
