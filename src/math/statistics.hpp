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
