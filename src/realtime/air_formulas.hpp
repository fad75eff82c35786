#pragma once

#include <array>

#include "airlight/scene.hpp"
#include "realtime/parameters.hpp"

/// The little that the host must know of the air, to prepare what the shaders are given.
namespace airlight {

template <class Visit>
void for_each_legendre(double cosine, std::size_t count, Visit visit) {
    std::array<double, 2> pair = {0, 1};
    for (std::size_t l = 0; l < count; ++l) {
        visit(l, pair[1]);
        const auto n = static_cast<double>(l);
        pair = {pair[1], ((2 * n + 1) * cosine * pair[1] - n * pair[0]) / (n + 1)};
    }
}

/// Per steradian, by the scattering angle in degrees. The phase function must be that of one wavelength.
Curve phase_by_angle(const Phase& phase);

double density_at(const Density& density, double altitude_km);

/// ∫ density toward the sun or, once that has set, along the horizon, in km.
double column_toward_sun(const Density& density, const Scene& scene, const shader::Viewer& viewer, int steps = 128);

}  // namespace airlight
