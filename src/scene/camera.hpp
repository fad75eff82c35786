#pragma once

#include "airlight/scene.hpp"
#include "math/vec3.hpp"

namespace airlight {

/// The unit vector at these angles, with x east, y north and z up. Right angles are exact.
Vec3 direction_from_angles(double elevation_deg, double azimuth_deg);

Ray probe_ray(const Probe& probe);

/// Whether a ray from above the ground goes on to meet it. The origin lies on top of a planet of this radius.
bool meets_planet(const Ray& ray, double radius_m);

/// A camera as vectors, in metres.
struct View {
    explicit View(const Camera& camera);

    /// The ray through a point given in pixels from the top left corner.
    Ray ray(double x, double y) const;

    /// False outside a fisheye's circle, where the image is black.
    bool covers(double x, double y) const;

    /// The most that a ray turns from one pixel to the next, in radians.
    double pixel_angle() const;

    /// The start of a ray that lies nearest to a point. Only an orthographic view has more than one.
    Vec3 origin_nearest(const Vec3& point) const;

    Camera::Projection projection;
    int width;
    int height;
    Vec3 position;
    Vec3 forward;
    Vec3 right;
    Vec3 up;
    /// From the image's centre to its right and top edges: a tangent, an angle or a length, to suit the projection.
    double half_width = 0;
    double half_height = 0;
};

/// A view of one pixel with no width.
View probe_view(const Probe& probe);

}  // namespace airlight
