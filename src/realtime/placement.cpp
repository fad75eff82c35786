#include "realtime/placement.hpp"

#include <algorithm>

#include "math/sampling.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

/// An instance counts as small if it looks this much smaller than both the largest one and the view.
constexpr double least_prominence = 0.01;
/// It counts as far from the rest if it reaches this many times as far as they do.
constexpr double gap_ratio = 3;

struct Sighting {
    Vec3 centre;
    double far = 0;
    double size = 0;  ///< Half the angle across its second longest side, since a mast hides little however tall it is
};

Sighting sighting_of(const Model& model, const Instance& instance, const Vec3& eye) {
    const Box& box = model.parts[instance.part].bounds;
    const Vec3 centre = instance.to_world.point(box.centre());
    const double radius = length(instance.to_world.vector(box.high - box.low)) / 2;
    const double distance = length(centre - eye);
    const Vec3 sides = box.high - box.low;
    const Transform& axes = instance.to_world;
    std::array lengths = {sides.x * length(axes.x), sides.y * length(axes.y), sides.z * length(axes.z)};
    std::ranges::sort(lengths);
    return {centre, distance + radius, lengths[1] / 2 / std::max({distance, radius, 1e-30})};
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
            if (one.size >= least || one.far < gap_ratio * reach) reach = std::max(reach, one.far);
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
