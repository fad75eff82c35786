#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include <pcg_random.hpp>

namespace airlight {

/// SplitMix64's finaliser. PCG's sequences are correlated if their seeds are merely consecutive.
inline std::uint64_t mix_bits(std::uint64_t x) {
    x += 0x9e3779b97f4a7c15;
    x = (x ^ (x >> 30U)) * 0xbf58476d1ce4e5b9;
    x = (x ^ (x >> 27U)) * 0x94d049bb133111eb;
    return x ^ (x >> 31U);
}

/// The random numbers of one sample. They depend on nothing but its seed, pixel and index, so that any sample can be
/// replayed alone, on any thread.
class Random {
public:
    explicit Random(std::uint64_t seed, std::uint64_t pixel = 0, std::uint64_t sample = 0)
        : Random(Hashed{mix_bits(mix_bits(seed) + pixel)}, sample) {}

    /// Uniform in (0, 1).
    double uniform() { return primed_count_ > 0 ? primed_[--primed_count_] : (generator_() + 0.5) * 0x1p-32; }

    /// Gives the next one or two values of `uniform`, so that stratified numbers can drive any sampling routine. Each
    /// must be uniform, and independent of all that the path has drawn.
    void prime(double first) {
        primed_[0] = inside(first);
        primed_count_ = 1;
    }
    void prime(double first, double second) {
        primed_ = {inside(second), inside(first)};
        primed_count_ = 2;
    }

    /// The same with finer steps, for a choice among millions.
    double fine_uniform() {
        const double coarse = generator_();
        return (coarse + (generator_() >> 12U) * 0x1p-20 + 0x1p-21) * 0x1p-32;
    }

    /// With the density exp(−x). The logarithm of a float is twice as quick, and moves the result by 1e-7 at most.
    double exponential() { return -std::log(static_cast<float>(uniform())); }

    /// Uniform over 0 to count − 1.
    int below(int count) { return static_cast<int>(uniform() * count); }

private:
    struct Hashed {
        std::uint64_t stream;
    };

    Random(Hashed key, std::uint64_t sample) : generator_(mix_bits(key.stream ^ mix_bits(sample)), key.stream) {}

    static double inside(double u) { return std::clamp(u, 0x1p-33, 1 - 0x1p-33); }

    pcg32 generator_;
    std::array<double, 2> primed_{};
    unsigned primed_count_ = 0;
};

}  // namespace airlight
