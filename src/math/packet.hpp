#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <tuple>

#include <xsimd/xsimd.hpp>

namespace airlight {

/// Eight floats that are worked on at once: one register with AVX2, and two with SSE or NEON.
class Packet {
public:
    static constexpr int size = 8;
    using Lanes = std::array<float, size>;

    Packet() : Packet(0.0F) {}
    Packet(float value) { parts_.fill(Batch(value)); }  // implicit, so that formulas read as they do on paper
    explicit Packet(const Lanes& lanes) : Packet(load(lanes.data())) {}

    static Packet load(const float* values) {
        Packet result;
        for (std::size_t i = 0; i < part_count; ++i) result.parts_[i] = Batch::load_unaligned(values + i * Batch::size);
        return result;
    }
    void store(float* values) const {
        for (std::size_t i = 0; i < part_count; ++i) parts_[i].store_unaligned(values + i * Batch::size);
    }

    Lanes lanes() const {
        Lanes result;
        store(result.data());
        return result;
    }
    float operator[](int lane) const { return lanes()[lane]; }

    [[gnu::always_inline]] friend Packet operator+(const Packet& a, const Packet& b) {
        return each(std::plus<>(), a, b);
    }
    [[gnu::always_inline]] friend Packet operator-(const Packet& a, const Packet& b) {
        return each(std::minus<>(), a, b);
    }
    [[gnu::always_inline]] friend Packet operator*(const Packet& a, const Packet& b) {
        return each(std::multiplies<>(), a, b);
    }
    [[gnu::always_inline]] friend Packet operator-(const Packet& a) { return each(std::negate<>(), a); }
    [[gnu::always_inline]] Packet& operator+=(const Packet& other) { return *this = *this + other; }
    [[gnu::always_inline]] Packet& operator*=(const Packet& other) { return *this = *this * other; }

    /// a × b + c, in one instruction where there is one.
    [[gnu::always_inline]] friend Packet multiply_add(const Packet& a, const Packet& b, const Packet& c) {
        return each([](Batch x, Batch y, Batch z) { return xsimd::fma(x, y, z); }, a, b, c);
    }
    [[gnu::always_inline]] friend Packet mix(const Packet& a, const Packet& b, const Packet& share) {
        return multiply_add(b - a, share, a);
    }

    /// a / b, or 0 where b is not positive.
    [[gnu::always_inline]] friend Packet ratio(const Packet& a, const Packet& b) {
        return each([](Batch x, Batch y) { return xsimd::select(y > Batch(0.0F), x / y, Batch(0.0F)); }, a, b);
    }
    [[gnu::always_inline]] friend Packet reciprocal(const Packet& a) {
        return each([](Batch x) { return Batch(1.0F) / x; }, a);
    }
    /// a where the test is positive, and b elsewhere.
    [[gnu::always_inline]] friend Packet where_positive(const Packet& test, const Packet& a, const Packet& b) {
        return each([](Batch t, Batch x, Batch y) { return xsimd::select(t > Batch(0.0F), x, y); }, test, a, b);
    }
    [[gnu::always_inline]] friend Packet max(const Packet& a, const Packet& b) {
        return each([](Batch x, Batch y) { return xsimd::max(x, y); }, a, b);
    }
    [[gnu::always_inline]] friend Packet min(const Packet& a, const Packet& b) {
        return each([](Batch x, Batch y) { return xsimd::min(x, y); }, a, b);
    }
    [[gnu::always_inline]] friend Packet sqrt(const Packet& a) {
        return each([](Batch x) { return xsimd::sqrt(x); }, a);
    }
    [[gnu::always_inline]] friend Packet exp(const Packet& a) {
        return each([](Batch x) { return xsimd::exp(x); }, a);
    }
    [[gnu::always_inline]] friend Packet log(const Packet& a) {
        return each([](Batch x) { return xsimd::log(x); }, a);
    }
    [[gnu::always_inline]] friend Packet expm1(const Packet& a) {
        return each([](Batch x) { return xsimd::expm1(x); }, a);
    }
    friend std::array<Packet, 2> sine_and_cosine(const Packet& a) {
        std::array<Packet, 2> result;
        for (std::size_t i = 0; i < part_count; ++i)
            std::tie(result[0].parts_[i], result[1].parts_[i]) = xsimd::sincos(a.parts_[i]);
        return result;
    }

    float sum() const {
        Batch all = parts_[0];
        for (std::size_t i = 1; i < part_count; ++i) all += parts_[i];
#if XSIMD_VERSION_MAJOR >= 9
        return xsimd::reduce_add(all);
#else
        return xsimd::hadd(all);
#endif
    }
    float largest() const {
        const Lanes v = lanes();
        using std::max;
        return max(max(max(v[0], v[4]), max(v[1], v[5])), max(max(v[2], v[6]), max(v[3], v[7])));
    }

    /// False if any lane is greater than the other's, or is NaN.
    bool nowhere_above(const Packet& other) const {
        for (std::size_t i = 0; i < part_count; ++i) {
            if (!xsimd::all(parts_[i] <= other.parts_[i])) return false;
        }
        return true;
    }
    bool is_zero() const { return nowhere_above(0.0F) && Packet().nowhere_above(*this); }

private:
#if XSIMD_WITH_FMA3_AVX2
    using Batch = xsimd::batch<float, xsimd::fma3<xsimd::avx2>>;  // not the widest: AVX-512 would hold two packets
#else
    using Batch = xsimd::batch<float>;
#endif
    static constexpr std::size_t part_count = size / Batch::size;

    template <class Operation, class... Packets>
    [[gnu::always_inline]] static Packet each(Operation operation, const Packets&... arguments) {
        Packet result;
        for (std::size_t i = 0; i < part_count; ++i) result.parts_[i] = operation(arguments.parts_[i]...);
        return result;
    }

    std::array<Batch, part_count> parts_;
};

}  // namespace airlight
