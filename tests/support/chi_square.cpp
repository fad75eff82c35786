#include "support/chi_square.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "math/constants.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"

namespace airlight::test {
namespace {

/// How many standard deviations the statistic lies above its mean (Wilson and Hilferty). Thin bins are pooled.
double chi_square_z(const std::vector<double>& counts, const std::vector<double>& expected) {
    double statistic = 0;
    double freedom = -1;
    double pooled_count = 0;
    double pooled_expected = 0;
    for (std::size_t i = 0; i < counts.size(); ++i) {
        pooled_count += counts[i];
        pooled_expected += expected[i];
        if (pooled_expected < 20 && i + 1 < counts.size()) continue;
        statistic += square(pooled_count - pooled_expected) / std::max(pooled_expected, 1.0);
        ++freedom;
        pooled_count = pooled_expected = 0;
    }
    const double variance = 2 / (9 * freedom);
    return (std::cbrt(statistic / freedom) - (1 - variance)) / std::sqrt(variance);
}

}  // namespace

double simpson(const std::function<double(double)>& f, double from, double to, int intervals) {
    const double step = (to - from) / intervals;
    double sum = f(from) + f(to);
    for (int i = 1; i < intervals; ++i) sum += (i % 2 == 1 ? 4 : 2) * f(from + i * step);
    return sum * step / 3;
}

void check_sampler(const std::function<double(Random&)>& sample, const std::function<double(double)>& density,
                   double low, double high) {
    // Bins are even in an angle whose cosine spans the range, so they crowd toward the peaks at its ends.
    constexpr int bins = 100;
    constexpr int draws = 300000;
    const auto place = [&](double angle) { return low + (high - low) * (1 - std::cos(angle)) / 2; };
    const auto per_angle = [&](double angle) { return density(place(angle)) * (high - low) * std::sin(angle) / 2; };
    std::vector<double> expected(bins);
    for (int i = 0; i < bins; ++i) expected[i] = draws * simpson(per_angle, pi * i / bins, pi * (i + 1) / bins, 200);
    CHECK(std::accumulate(expected.begin(), expected.end(), 0.0) == near(draws, 1e-5));

    std::vector<double> counts(bins);
    Random random(1);
    int outside = 0;
    for (int i = 0; i < draws; ++i) {
        const double unit = (sample(random) - low) / (high - low);
        outside += unit >= -1e-9 && unit <= 1 + 1e-9 ? 0 : 1;
        ++counts[std::min(static_cast<int>(std::acos(std::clamp(1 - 2 * unit, -1.0, 1.0)) / pi * bins), bins - 1)];
    }
    CHECK(outside == 0);
    CHECK(chi_square_z(counts, expected) < z_limit);

    for (double& count : counts) count *= 0.99;
    counts[bins / 2] += 0.01 * draws;
    CHECK(chi_square_z(counts, expected) > z_limit);
}

}  // namespace airlight::test
