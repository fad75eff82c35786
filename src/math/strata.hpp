#pragma once

#include <array>
#include <cstdint>

#include "math/random.hpp"

namespace airlight {

/// Stratified numbers, in any number of dimensions. Each is uniform, and independent of all those in other dimensions.
/// The first 2ⁿ points cover each pair of dimensions 2i and 2i + 1 evenly. They are Sobol's, with Owen's scrambling and
/// a shuffle for each pair (Burley 2020).
class Strata {
public:
    explicit Strata(Random& random) : key_(static_cast<std::uint64_t>(random.fine_uniform() * 0x1p52)) {}

    double at(unsigned point, unsigned dimension) const {
        const std::uint64_t pair = mix_bits(key_ + dimension / 2 + (std::uint64_t{point / block} << 32U));
        const std::uint32_t shuffled = scramble(mirrored[point % block], pair) % block;
        const std::uint32_t digits = dimension % 2 == 0 ? mirrored[shuffled] : second_dimension[mirrored[shuffled]];
        return (mirror(scramble(digits, mix_bits(pair + dimension % 2))) + 0.5) * 0x1p-32;
    }

    /// For a sample of one path, which has nothing to be stratified with. `plain` keeps its bits by drawing in this
    /// way.
    double alone(unsigned dimension, Random& random) const {
        return (static_cast<double>((mix_bits(key_) >> (16 + 4 * dimension)) % 16) + random.uniform()) / 16;
    }

private:
    static constexpr unsigned block = 256;
    using Table = std::array<std::uint8_t, block>;

    /// Each bit is changed only by those below it (Laine and Karras 2011), so a fraction's digits go in mirrored.
    static std::uint32_t scramble(std::uint32_t x, std::uint64_t key) {
        x ^= x * 0x3d20adeaU;
        x = (x + static_cast<std::uint32_t>(key)) * (static_cast<std::uint32_t>(key >> 32U) | 1U);
        x ^= x * 0x05526c56U;
        return x ^ (x * 0x53a22864U);
    }

    static std::uint32_t mirror(std::uint32_t x) {
        std::uint32_t result = 0;
        for (unsigned shift = 0; shift < 32; shift += 8) result = result << 8U | mirrored[(x >> shift) % block];
        return result;
    }

    static constexpr Table mirrored = [] {
        Table table{};
        for (unsigned i = 1; i < block; ++i) table[i] = static_cast<std::uint8_t>(table[i / 2] / 2 + i % 2 * 128);
        return table;
    }();

    /// Its matrix is Pascal's triangle.
    static constexpr Table second_dimension = [] {
        Table table{};
        for (unsigned i = 1; i < block; ++i)
            table[i] = static_cast<std::uint8_t>(table[i / 2] ^ (table[i / 2] * 2U) ^ (i % 2));
        return table;
    }();

    std::uint64_t key_;
};

}  // namespace airlight
