#pragma once

#include <cmath>
#include <vector>

#include "airlight/image.hpp"

/// The statistical tests. Each allows 4.5 standard errors, so a correct value fails one with a probability of 7e-6.
namespace airlight::test {

inline constexpr double z_limit = 4.5;

struct Estimate {
    double value = 0;
    double error = 0;
};

inline Estimate estimate_of(const ProbeValue& probe, std::size_t channel) {
    return {probe.radiance.at(channel), probe.std_error.at(channel)};
}

/// The mean of a rectangle of pixels.
Estimate mean_of(const Image& image, std::size_t channel, int x, int y, int width, int height);

/// `slack` is a relative difference that is allowed besides the noise.
inline bool agree(Estimate a, Estimate b, double slack) {
    return std::abs(a.value - b.value) <= z_limit * std::hypot(a.error, b.error) + slack * std::abs(b.value);
}

void check_consistent(Estimate found, Estimate expected, double slack = 2e-4);
void check_consistent(const std::vector<ProbeValue>& found, const std::vector<ProbeValue>& expected,
                      double slack = 2e-4);

/// Also shows that the test has the power to matter: the same estimate with a planted bias of ±1% must fail it.
void check_unbiased(Estimate found, Estimate expected, double slack = 2e-4);

/// Fails if any pixel differs by more than the slack and its noise, with 6 standard errors allowed for their number.
void check_same_image(const Image& found, const Image& expected, double slack);

}  // namespace airlight::test
