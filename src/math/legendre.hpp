#pragma once

#include <cstddef>
#include <span>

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

}  // namespace airlight
