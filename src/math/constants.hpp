#pragma once

#include <limits>
#include <numbers>

namespace airlight {

inline constexpr double pi = std::numbers::pi;
inline constexpr double infinity = std::numeric_limits<double>::infinity();
inline constexpr double metres_per_km = 1000;

constexpr double radians(double degrees) { return degrees * (pi / 180); }

template <class T>
constexpr T square(T x) {
    return x * x;
}

}  // namespace airlight
