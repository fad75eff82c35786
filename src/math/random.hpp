#pragma once

#include <cstdint>

#include <pcg_random.hpp>

namespace airlight {

/// The random numbers of one sample. They depend on nothing but its seed, pixel and index, so that any sample can be
/// replayed alone, on any thread.
class Random {
public:
    explicit Random(std::uint64_t seed, std::uint64_t pixel = 0, std::uint64_t sample = 0)
        : Random(Hashed{mix(mix(seed) + pixel)}, sample) {}

    /// Uniform in (0, 1).
    double uniform() { return (generator_() + 0.5) * 0x1p-32; }

    /// Uniform over 0 to count − 1.
    int below(int count) { return static_cast<int>(uniform() * count); }

private:
    struct Hashed {
        std::uint64_t stream;
    };

    Random(Hashed key, std::uint64_t sample) : generator_(mix(key.stream ^ mix(sample)), key.stream) {}

    /// SplitMix64's finaliser. PCG's sequences are correlated if their seeds are merely consecutive.
    static std::uint64_t mix(std::uint64_t x) {
        x += 0x9e3779b97f4a7c15;
        x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9;
        x = (x ^ (x >> 27U)) * 0x94d049bb133111eb;
        return x ^ (x >> 31U);
    }

    pcg32 generator_;
};

}  // namespace airlight
