#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "math/constants.hpp"
#include "math/random.hpp"

/// The procedural landscape. Scenes rely on a seed giving the same one in every release.
namespace airlight {

/// Gradient noise with features 1 apart, from about −1 to 1.
inline double gradient_noise(double x, double y, std::uint64_t seed) {
    const auto corner = [&](double i, double j) {
        const std::uint64_t bits =
            mix_bits(mix_bits(seed + static_cast<std::int64_t>(i)) + static_cast<std::int64_t>(j));
        const double slope_x = static_cast<double>(bits & 0xffffU) / 0x7fff - 1;
        const double slope_y = static_cast<double>(bits >> 48U) / 0x7fff - 1;
        return slope_x * (x - i) + slope_y * (y - j);
    };
    const auto ease = [](double t) { return t * t * t * (t * (6 * t - 15) + 10); };
    const double i = std::floor(x);
    const double j = std::floor(y);
    const double across = ease(x - i);
    return 1.8 * std::lerp(std::lerp(corner(i, j), corner(i + 1, j), across),
                           std::lerp(corner(i, j + 1), corner(i + 1, j + 1), across), ease(y - j));
}

/// From 0 to 1, with main ridges about 1 apart and no detail smaller than `finest`. Each octave is folded into creases,
/// and counts for more where the one before it is high, which leaves the valleys smooth.
inline double ridge_height(double x, double y, double finest, std::uint64_t seed) {
    seed = mix_bits(seed);
    const double warp_x = 0.2 * gradient_noise(x + 0.3, y + 0.7, mix_bits(seed + 100));
    const double warp_y = 0.2 * gradient_noise(x + 0.6, y + 0.2, mix_bits(seed + 101));
    x = 0.6 * (x + warp_x) + 0.37;
    y = 0.6 * (y + warp_y) + 0.71;
    double sum = 0;
    double weight = 1;
    for (int octave = 0; octave < 16 && (octave == 0 || std::ldexp(1, -octave) >= finest); ++octave) {
        const double crest =
            weight * square(1 - std::min(std::abs(gradient_noise(x, y, mix_bits(seed + octave))), 1.0));
        sum += std::ldexp(crest, -octave - 1);
        weight = std::min(1.6 * crest, 1.0);
        const double turned = 1.6 * x - 1.2 * y;  // twice as fine, and askew, so that no grid shows
        y = 1.2 * x + 1.6 * y;
        x = turned;
    }
    return sum;
}

}  // namespace airlight
