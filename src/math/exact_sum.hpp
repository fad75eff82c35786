#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>

namespace airlight {

/// A sum of floats with no rounding on the way, so that it does not depend on their order. Each goes to the integer
/// that holds its range of exponents, which has room for 2²⁴ terms at their largest.
class ExactSum {
public:
    void add(float term) {
        const auto bits = std::bit_cast<std::uint32_t>(term);
        const std::uint32_t exponent = (bits >> 23U) & 255U;
        const std::uint64_t digits = exponent == 0 ? 0 : (bits & 0x7fffffU) | 0x800000U;
        const std::uint64_t shifted = digits << (exponent % 16);
        bins_[exponent / 16] += term < 0 ? 0 - shifted : shifted;
        is_finite_ = is_finite_ && exponent != 255;
    }

    float value() const {
        double sum = 0;
        double unit = 0x1p-150;
        for (const std::uint64_t bin : bins_) {
            sum += static_cast<double>(static_cast<std::int64_t>(bin)) * unit;
            unit *= 0x1p16;
        }
        return is_finite_ ? static_cast<float>(sum) : std::numeric_limits<float>::quiet_NaN();
    }

private:
    std::array<std::uint64_t, 16> bins_{};
    bool is_finite_ = true;
};

}  // namespace airlight
