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

/// The unit vector at a given angle from a unit axis, at an azimuth with a given cosine and sine.
inline Vec3 direction_about(const Vec3& axis, double cos_theta, double sin_theta, double cosine, double sine) {
    const auto [tangent, bitangent] = tangents_of(axis);
    // Each factor is a step of Newton's toward a length of 1. Without the last, rounding would build up over the
    // thousands of bounces of a path in thick air.
    const double across = sin_theta * (1.5 - 0.5 * (cosine * cosine + sine * sine));
    const Vec3 direction = across * cosine * tangent + across * sine * bitangent + cos_theta * axis;
    return (1.5 - 0.5 * dot(direction, direction)) * direction;
}

/// The same, a fraction `turn` of the way round.
inline Vec3 direction_about(const Vec3& axis, double cos_theta, double sin_theta, double turn) {
    const auto phi = static_cast<float>(2 * pi * turn);  // floats are three times as quick, and fine for a turn
    return direction_about(axis, cos_theta, sin_theta, std::cos(phi), std::sin(phi));
}

}  // namespace airlight
