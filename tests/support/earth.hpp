#pragma once

#include <cstddef>

#include "math/vec3.hpp"

/// The default Earth in rgb mode under a point sun of irradiance 1, by brute-force quadrature. Lengths are in metres.
/// It is written from the published coefficients, and uses none of the renderers' code.
namespace airlight::test::earth {

inline constexpr double radius = 6360e3;
inline constexpr double height = 100e3;

/// The optical depth over a distance, or to space. It takes no account of the ground.
double optical_depth(const Ray& ray, double distance, std::size_t channel);

/// The radiance of light that has scattered once, over a black ground.
double single_scattering(const Ray& ray, const Vec3& sun, std::size_t channel);

}  // namespace airlight::test::earth
