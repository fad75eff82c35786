#include "realtime/placement.hpp"

#include <algorithm>

#include "math/sampling.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

/// An instance counts as small if it looks this much smaller than both the largest one and the view.
constexpr double least_prominence = 0.01;
/// It counts as far from the rest if it is this many times as far away as they reach.
constexpr double gap_ratio = 2;

struct Sighting {
    Vec3 centre;
    double near = 0;
    double far = 0;
    double size = 0;  ///< The sine of its angular radius
};

Sighting sighting_of(const Model& model, const Instance& instance, const Vec3& eye) {
    const Box& box = model.parts[instance.part].bounds;
    const Vec3 centre = instance.to_world.point(box.centre());
    const double radius = length(instance.to_world.vector(box.high - box.low)) / 2;
    const double distance = length(centre - eye);
    return {centre, distance - radius, distance + radius, radius / std::max({distance, radius, 1e-30})};
}

}  // namespace

Transform ground_axes(const Scene& scene, const Vec3& point, const Vec3& heading) {
    const double radius = scene.planet.radius_km * metres_per_km;
    const Vec3 centre{0, 0, -radius};
    const Vec3 up = length(point - centre) > 0 ? normalize(point - centre) : Vec3{0, 0, 1};
    const Vec3 left = length(cross(up, heading)) > 1e-6 ? normalize(cross(up, heading)) : tangents_of(up)[0];
    return {cross(left, up), left, up, centre + radius * up};
}

Transform fog_cylinder(const Scene& scene) {
    const Vec3 camera = to_vec3(scene.camera.position_m);
    return is_round(scene.fog) ? ground_axes(scene, camera, {1, 0, 0}) : Transform{.origin = {camera.x, camera.y, 0}};
}

Box box_of(const Model& model, const Instance& instance, const Transform& from_world) {
    const Transform whole = from_world * instance.to_world;
    Box box;
    for (unsigned i = 0; i < 8; ++i) box.add(whole.point(model.parts[instance.part].bounds.corner(i)));
    return box;
}

Foreground::Foreground(const Model& model, const View& view) {
    std::vector<Sighting> sightings;
    for (const Instance& instance : model.instances) sightings.push_back(sighting_of(model, instance, view.position));
    if (sightings.empty()) return;
    const Sighting& largest = *std::ranges::max_element(sightings, {}, &Sighting::size);
    focus = largest.centre;
    const bool has_angle = view.projection == Camera::Projection::perspective && view.half_width > 0;
    const double least = least_prominence * std::min(largest.size, has_angle ? view.half_width : 1);

    double reach = 0;
    for (double before = -1; reach > before;) {
        before = reach;
        for (const Sighting& one : sightings) {
            if (one.size >= least || one.near < gap_ratio * reach) reach = std::max(reach, one.far);
        }
    }
    for (std::size_t i = 0; i < sightings.size(); ++i) {
        if (sightings[i].far <= reach) instances.push_back(&model.instances[i]);
    }
}

Box Foreground::box_in(const Model& model, const Transform& from_world) const {
    Box all;
    for (const Instance* instance : instances) {
        const Box box = box_of(model, *instance, from_world);
        all.add(box.low);
        all.add(box.high);
    }
    return all;
}

}  // namespace airlight
