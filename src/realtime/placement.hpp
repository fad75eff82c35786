#pragma once

#include <vector>

#include "geometry/model.hpp"
#include "scene/camera.hpp"

/// Where the meshes and the fog stand, in terms that are the same anywhere on the planet. Lengths are in metres.
namespace airlight {

/// Axes on the ground under a point. z is up, and x is toward the azimuth of `heading`.
Transform ground_axes(const Scene& scene, const Vec3& point, const Vec3& heading);

/// The fog's cylinder stands on the origin of these axes.
Transform fog_cylinder(const Scene& scene);

/// The box of an instance, in the axes that `from_world` leads to.
Box box_of(const Model& model, const Instance& instance, const Transform& from_world);

/// The meshes that shadow maps and light probes are fitted to. One that is small and far from the rest would only make
/// those coarse, so it is left out.
struct Foreground {
    Foreground(const Model& model, const View& view);

    Box box_in(const Model& model, const Transform& from_world) const;

    std::vector<const Instance*> instances;
    Vec3 focus;  ///< The middle of the instance that looks largest
};

}  // namespace airlight
