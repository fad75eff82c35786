#pragma once

#include <cmath>
#include <cstddef>
#include <span>
#include <vector>

#include "math/constants.hpp"

namespace airlight {

/// Σ coefficients[l] Pₗ(x), by Bonnet's recurrence.
inline double legendre_series(std::span<const double> coefficients, double x) {
    double below = 0;
    double current = 1;
    double sum = 0;
    for (std::size_t i = 0; i < coefficients.size(); ++i) {
        sum += coefficients[i] * current;
        const auto l = static_cast<double>(i);
        const double above = ((2 * l + 1) * x * current - l * below) * (1 / (l + 1));
        below = current;
        current = above;
    }
    return sum;
}

/// Whether a Legendre series is a density. Coefficients printed to a few digits leave dips that are too small to
/// matter.
inline bool is_nowhere_negative(const std::vector<double>& coefficients) {
    const int steps = 8 * static_cast<int>(coefficients.size());
    for (int i = 0; i <= steps; ++i) {
        if (legendre_series(coefficients, std::cos(pi * i / steps)) < -1e-5 * coefficients.front()) return false;
    }
    return true;
}

}  // namespace airlight
