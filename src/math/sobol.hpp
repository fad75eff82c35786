#pragma once

#include <array>
#include <cstdint>

#include "math/random.hpp"

namespace airlight {

/// The first sixteen of Sobol's points under Owen's scrambling. Each alone is uniform on the unit cube, and any first
/// 2, 4, 8 or 16 of them cover it evenly.
class SobolPoints {
public:
    static constexpr int dimensions = 5;
    static constexpr int most = 16;
    using Point = std::array<double, dimensions>;

    explicit SobolPoints(Random& random) {
        for (std::uint32_t& flips : flips_) flips = static_cast<std::uint32_t>(random.below(1 << most));
    }

    /// Whether a digit flips is a coin toss for each value of the digits before it. The digits past the fourth are
    /// random, which is what scrambling them would come to.
    Point at(unsigned index, Random& random) const {
        Point point{};
        for (std::size_t d = 0; d < dimensions; ++d) {
            unsigned digits = 0;
            for (unsigned bit = 0; bit < 4; ++bit) digits ^= ((index >> bit) & 1U) * generators[d][bit];
            unsigned flipped = digits;
            for (unsigned bit = 0; bit < 4; ++bit)
                flipped ^= ((flips_[d] >> ((digits | 16U) >> (bit + 1))) & 1U) << bit;
            point[d] = (flipped + random.uniform()) / most;
        }
        return point;
    }

private:
    /// Joe and Kuo's (2008) direction numbers, to four binary digits.
    static constexpr std::array<std::array<unsigned, 4>, dimensions> generators = {
        {{8, 4, 2, 1}, {8, 12, 10, 15}, {8, 12, 6, 9}, {8, 12, 2, 5}, {8, 4, 2, 11}}};

    std::array<std::uint32_t, dimensions> flips_{};
};

}  // namespace airlight
