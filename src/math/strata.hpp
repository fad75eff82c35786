#pragma once

#include <array>
#include <cstdint>

#include "math/random.hpp"

namespace airlight {

/// Stratified numbers for a few paths, in any number of dimensions. Each path's numbers are uniform and independent of
/// each other, so each path alone is unbiased. Together, the paths cover each pair of dimensions 2i and 2i + 1 evenly,
/// as the first two dimensions of Sobol's points under a random digital shift. Each pair has its own order of paths.
class Strata {
public:
    static constexpr unsigned most_paths = 16;

    /// The count is a power of 2.
    Strata(unsigned path_count, Random& random)
        : mask_(path_count - 1), key_(static_cast<std::uint64_t>(random.fine_uniform() * 0x1p52)) {}

    double at(unsigned path, unsigned dimension, Random& random) const {
        const std::uint64_t bits = mix_bits(key_ + dimension / 2);
        const auto digit = [&](unsigned place) { return static_cast<unsigned>(bits >> (4 * place)) % most_paths; };
        unsigned point = (path * (digit(0) | 1U) + digit(1)) & mask_;
        point = ((point ^ ((point >> 1U) & digit(2))) * (digit(3) | 1U)) & mask_;
        return ((points[dimension % 2][point] ^ digit(4 + dimension % 2)) + random.uniform()) / most_paths;
    }

private:
    /// In sixteenths.
    static constexpr std::array<std::array<std::uint8_t, most_paths>, 2> points = {
        {{0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15},
         {0, 8, 12, 4, 10, 2, 6, 14, 15, 7, 3, 11, 5, 13, 9, 1}}};

    unsigned mask_;
    std::uint64_t key_;
};

}  // namespace airlight
