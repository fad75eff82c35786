#pragma once

#include <cmath>
#include <cstdint>
#include <vector>

namespace airlight {

/// The mean of a set of samples and their squared deviations from it. The caller keeps the count, which many share.
struct Moments {
    double mean = 0;
    double deviations = 0;

    /// Welford's update, where `count` includes the new sample.
    void add(double x, std::uint64_t count) {
        const double step = x - mean;
        mean += step / static_cast<double>(count);
        deviations += step * (x - mean);
    }

    /// The skewness of the mean, Σd³ / (Σd²)^(3/2), once a sample has been added to those that gave `before`. This is
    /// Terriberry's update. Unlike the sum of cubes, the result fits a float at any scale.
    double skewness_with(double x, std::uint64_t count, double before) const {
        const auto n = static_cast<double>(count);
        const double step = (x - mean) / n;
        const double added = step * step * n * (n - 1);
        const double all = deviations + added;
        if (!(all > 0)) return 0;
        return (deviations * (before * std::sqrt(deviations) - 3 * step) + added * step * (n - 2)) /
               (all * std::sqrt(all));
    }

    /// A single sample has no spread, so it is given an error as large as itself.
    double standard_error(std::uint64_t count) const {
        const auto n = static_cast<double>(count);
        return count < 2 ? std::abs(mean) : std::sqrt(deviations / (n * (n - 1)));
    }
};

/// The z that a standard normal variable exceeds in magnitude with the given probability.
double two_sided_z(double probability);

/// The value that a given fraction of the values do not exceed, or 0 if there are none. Reorders them.
float quantile(std::vector<float>& values, double fraction);

}  // namespace airlight
