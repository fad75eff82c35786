#pragma once

#include <algorithm>

#include "airlight/scene.hpp"
#include "geometry/model.hpp"
#include "math/constants.hpp"
#include "math/vec3.hpp"

namespace airlight {

/// A mirror is gloss whose GGX α is below this, so that its lobe peaks above 8 per steradian. Scattered rays find the
/// highlights of rougher gloss often enough by themselves.
inline constexpr double roughest_mirror = 0.1;

inline bool is_mirror(const Material& material) {
    return material.type == Material::Type::ggx && square(material.roughness) < roughest_mirror;
}

inline const Material& material_of(const Model& model, const Instance& instance) {
    return model.materials[model.parts[instance.part].material].factors;
}

inline bool is_mirror(const Model& model, const Instance& instance) {
    return is_mirror(material_of(model, instance)) && !model.parts[instance.part].triangles.empty();
}

inline bool has_mirrors(const Model& model) {
    return std::ranges::any_of(model.instances, [&](const Instance& one) { return is_mirror(model, one); });
}

/// Where the light of a glint comes from.
struct GlintSource {
    Vec3 place;  ///< A point, or the direction toward it if it is at infinity
    bool is_distant = true;
    double blur = 0;  ///< Its angular radius, as the mirror sees it

    Vec3 direction_from(const Vec3& point) const { return is_distant ? place : normalize(place - point); }
    double distance_from(const Vec3& point) const { return is_distant ? infinity : length(place - point); }

    /// The square of the roughness that would blur a point's glint as much as this source's is on a mirror.
    double widened(double alpha) const { return square(alpha) + square(blur) / 2; }
};

}  // namespace airlight
