#include "viewer/navigation.hpp"

#include <algorithm>

#include "math/constants.hpp"
#include "scene/axes.hpp"
#include "scene/camera.hpp"
#include "scene/writing/toml_text.hpp"

namespace airlight::viewer {
namespace {

constexpr double slowest_m_per_s = 5;
constexpr double lowest_flight_m = 0.1;

Edits aimed(const std::string& table, double elevation_deg, double azimuth_deg) {
    return {{table + ".elevation_deg", fmt::format("{:.7g}", std::clamp(elevation_deg, -90.0, 90.0))},
            {table + ".azimuth_deg", fmt::format("{:.7g}", azimuth_deg - 360 * std::floor(azimuth_deg / 360))}};
}

}  // namespace

Edits sun_dragged_to(const Scene& scene, double x, double y) {
    const Vec3 to = View(scene.camera).ray(x, y).direction;
    return aimed("sun", std::atan2(to.z, std::hypot(to.x, to.y)) / radians(1), std::atan2(to.x, to.y) / radians(1));
}

Edits camera_turned(const Scene& scene, double x, double y) {
    const double angle = View(scene.camera).pixel_angle();
    const double degrees = angle > 0 ? angle / radians(1) : 0.1;
    return aimed("camera", scene.camera.elevation_deg + degrees * y, scene.camera.azimuth_deg - degrees * x);
}

Edits camera_flown(const Scene& scene, const Vec3& push) {
    const View view(scene.camera);
    const double radius = scene.planet.radius_km * metres_per_km;
    Vec3 from_centre = view.position + Vec3{0, 0, radius};
    const double speed = std::max(length(from_centre) - radius, slowest_m_per_s);
    from_centre = from_centre + speed * (push.x * view.right + push.y * view.forward + push.z * normalize(from_centre));
    from_centre = std::max((radius + lowest_flight_m) / length(from_centre), 1.0) * from_centre;
    const std::array position = {from_centre.x, from_centre.y, from_centre.z - radius};
    return {{"camera.position_m", toml_list(order_of(scene.axes).to_engine(position))}};
}

}  // namespace airlight::viewer
