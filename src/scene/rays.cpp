#include "airlight/rays.hpp"

#include "airlight/error.hpp"
#include "scene/axes.hpp"
#include "scene/camera.hpp"
#include "scene/contents.hpp"

namespace airlight {

CameraRays camera_rays(const Scene& scene, int samples) {
    constexpr double most_rays = 0x1p27;
    const View view(scene.camera);
    if (samples < 1 || 1.0 * view.width * view.height * samples * samples > most_rays)
        throw Error("give 1 sample or more along a pixel's side, for 134 million rays at most");
    const auto in_axes = [order = order_of(scene.axes)](const Vec3& v) {
        return order.to_engine(std::array{v.x, v.y, v.z});
    };
    const Sun sun = suns_of(scene).front();
    CameraRays rays{.width = view.width * samples,
                    .height = view.height * samples,
                    .sun = in_axes(direction_from_angles(sun.elevation_deg, sun.azimuth_deg))};
    for (int row = 0; row < rays.height; ++row) {
        for (int column = 0; column < rays.width; ++column) {
            const double x = (column + 0.5) / samples;
            const double y = (row + 0.5) / samples;
            const Ray ray = view.ray(x, y);
            rays.origins.push_back(in_axes(ray.origin));
            rays.directions.push_back(in_axes(ray.direction));
            rays.covered.push_back(view.covers(x, y) ? 1 : 0);
        }
    }
    return rays;
}

}  // namespace airlight
