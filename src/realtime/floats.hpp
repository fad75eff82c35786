#pragma once

#include "math/vec3.hpp"
#include "realtime/parameters.hpp"

/// From the scene's doubles to the shaders' floats.
namespace airlight::shader {

/// A float, and what it leaves over.
inline Float2 float_float(double x) {
    const auto high = static_cast<float>(x);
    return {high, static_cast<float>(x - high)};
}

inline Float3 floats(double x, double y = 0, double z = 0) {
    return {static_cast<float>(x), static_cast<float>(y), static_cast<float>(z)};
}
inline Float3 high_part(const Vec3& v) { return floats(v.x, v.y, v.z); }
inline Float3 low_part(const Vec3& v) { return {float_float(v.x)[1], float_float(v.y)[1], float_float(v.z)[1]}; }

}  // namespace airlight::shader
