#pragma once

#include <cmath>

#include "math/constants.hpp"
#include "math/vec3.hpp"

namespace airlight {

/// Two unit vectors at right angles to a unit axis and to each other, with no singularity (Duff et al. 2017).
inline std::array<Vec3, 2> tangents_of(const Vec3& axis) {
    const double sign = std::copysign(1.0, axis.z);
    const double a = -1 / (sign + axis.z);
    const double b = axis.x * axis.y * a;
    const Vec3 tangent{1 + sign * axis.x * axis.x * a, sign * b, -sign * axis.x};
    const Vec3 bitangent{b, sign + axis.y * axis.y * a, -axis.y};
    return {tangent, bitangent};
}

/// The unit vector at a given angle from a unit axis, a fraction `turn` of the way round it.
inline Vec3 direction_about(const Vec3& axis, double cos_theta, double sin_theta, double turn) {
    const auto [tangent, bitangent] = tangents_of(axis);
    const double phi = 2 * pi * turn;
    // Normalised, or rounding would build up over the thousands of bounces of a path in thick air.
    return normalize(sin_theta * std::cos(phi) * tangent + sin_theta * std::sin(phi) * bitangent + cos_theta * axis);
}

}  // namespace airlight
