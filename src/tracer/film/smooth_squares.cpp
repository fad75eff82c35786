#include "tracer/film/smooth_squares.hpp"

#include <algorithm>

#include "tracer/estimators/direct_view.hpp"

namespace airlight {

std::vector<bool> smooth_squares(const World& world, const Sensor& sensor, const VarianceMap& map) {
    std::vector<bool> smooth(map.size());
    if (!is_all_predicted(world) || world.scenery.mesh_bounds()) return smooth;
    DirectView view(world);
    const double bending = world.refraction ? world.refraction->most_bending() : 0;
    const auto ray_at = [&](std::size_t point) { return sensor.ray(map.pixel_at(point), 0.5, 0.5); };
    for (std::size_t point = 0; point < map.size(); ++point) {
        const std::optional<Ray> middle = ray_at(point);
        if (!middle || map.is_on_rim(point)) continue;
        const Hit::Kind kind = view.first_hit(*middle).kind;
        bool is_even = true;
        double reach = 0;  // the angle to the farthest of the points about it
        map.for_each_about(point, [&](std::size_t other, int /*weight*/) {
            const std::optional<Ray> ray = ray_at(other);
            is_even = is_even && ray && view.first_hit(*ray).kind == kind;
            if (ray) reach = std::max(reach, angle_between(ray->direction, middle->direction));
        });
        smooth[point] =
            is_even && std::ranges::none_of(world.lights, [&](const auto& light) {
                const std::optional<Cone> disc = light->disc();
                return disc && angle_between(disc->axis, middle->direction) <= disc->half_angle + bending + reach;
            });
    }
    return smooth;
}

}  // namespace airlight
