#pragma once

#include <bit>
#include <cstring>

#include <xsimd/xsimd.hpp>

#include "tracer/walk/lanes.hpp"

/// The numbers of the wide stages. This folder is compiled once for each value of AIRLIGHT_LANES, into a namespace of
/// its own. It uses only operations that IEEE 754 rounds exactly, so that every width gives the same bits.
namespace airlight::AIRLIGHT_KERNELS {

inline constexpr int width = AIRLIGHT_LANES;

#if AIRLIGHT_LANES == 1
using Floats = float;
using Words = std::uint32_t;
using Mask = bool;
using std::abs;
using std::floor;
using std::sqrt;

inline Floats pick(Mask mask, Floats a, Floats b) { return mask ? a : b; }
inline Floats larger(Floats a, Floats b) { return a > b ? a : b; }
inline Floats smaller(Floats a, Floats b) { return a < b ? a : b; }
template <class T>
T load(const T* from) {
    return *from;
}
template <class T>
void store(T* to, T value) {
    *to = value;
}
inline Words whole(Floats x) { return static_cast<Words>(static_cast<std::int32_t>(x)); }
inline Floats real(Words x) { return static_cast<Floats>(static_cast<std::int32_t>(x)); }
#else
#if AIRLIGHT_LANES == 16
using Architecture = xsimd::avx512f;
#elif AIRLIGHT_LANES == 8
using Architecture = xsimd::avx2;
#elif XSIMD_WITH_NEON64
using Architecture = xsimd::neon64;
#else
using Architecture = xsimd::sse2;
#endif
using Floats = xsimd::batch<float, Architecture>;
using Words = xsimd::batch<std::uint32_t, Architecture>;
using Mask = xsimd::batch_bool<float, Architecture>;

inline Floats pick(Mask mask, Floats a, Floats b) { return xsimd::select(mask, a, b); }
inline Floats larger(Floats a, Floats b) { return xsimd::max(a, b); }
inline Floats smaller(Floats a, Floats b) { return xsimd::min(a, b); }
template <class T>
xsimd::batch<T, Architecture> load(const T* from) {
    return xsimd::batch<T, Architecture>::load_aligned(from);
}
template <class T>
void store(T* to, xsimd::batch<T, Architecture> value) {
    value.store_aligned(to);
}
inline Words whole(Floats x) { return std::bit_cast<Words>(xsimd::to_int(x)); }
inline Floats real(Words x) { return xsimd::to_float(std::bit_cast<xsimd::batch<std::int32_t, Architecture> >(x)); }
#endif

using Vectors = Vector3<Floats>;

/// In every lane.
inline Words word(std::uint32_t value) { return value; }

/// xsimd has no form of these two before its version 9.
inline LaneSet bits_of(Mask mask) {
#if AIRLIGHT_LANES == 8
    return static_cast<LaneSet>(_mm256_movemask_ps(mask));
#elif AIRLIGHT_LANES == 16
    return mask.data;
#else
    const auto lanes = std::bit_cast<std::array<float, width> >(pick(mask, 1.0F, 0.0F));
    LaneSet bits = 0;
    for (unsigned i = 0; i < width; ++i) bits |= static_cast<LaneSet>(lanes[i] != 0) << i;
    return bits;
#endif
}

inline Words gather_words(const void* table, Words index) {
#if AIRLIGHT_LANES == 8
    return _mm256_i32gather_epi32(static_cast<const int*>(table), index, 4);
#elif AIRLIGHT_LANES == 16
    return _mm512_i32gather_epi32(index, table, 4);
#else
    auto lanes = std::bit_cast<std::array<std::uint32_t, width> >(index);
    for (std::uint32_t& lane : lanes) std::memcpy(&lane, static_cast<const char*>(table) + std::size_t{lane} * 4, 4);
    return std::bit_cast<Words>(lanes);
#endif
}

inline Floats gather(const float* table, Words index) { return std::bit_cast<Floats>(gather_words(table, index)); }
/// Starts to bring something into the cache.
inline void ask_for([[maybe_unused]] const void* address) {
#ifdef __GNUC__
    __builtin_prefetch(address);
#endif
}
inline bool any_of(Mask mask) { return bits_of(mask) != 0; }
inline Floats clamped(Floats x, Floats low, Floats high) { return smaller(larger(x, low), high); }
inline Floats blend(Floats a, Floats b, Floats share) { return a + (b - a) * share; }
inline Vectors spread(const Vec3f& v) { return {v.x, v.y, v.z}; }
inline Vectors pick(Mask mask, const Vectors& a, const Vectors& b) {
    return {pick(mask, a.x, b.x), pick(mask, a.y, b.y), pick(mask, a.z, b.z)};
}

/// One register's worth of a wavefront's lanes.
struct Slice {
    Floats operator[](const FloatColumn& column) const { return load(&column[first]); }
    Words operator[](const WordColumn& column) const { return load(&column[first]); }
    Vectors operator[](const VectorColumns& v) const {
        return {load(&v.x[first]), load(&v.y[first]), load(&v.z[first])};
    }

    void set(FloatColumn& column, Floats value) const { store(&column[first], value); }
    void set(WordColumn& column, Words value) const { store(&column[first], value); }
    void set(VectorColumns& columns, const Vectors& v) const {
        set(columns.x, v.x);
        set(columns.y, v.y);
        set(columns.z, v.z);
    }
    void set(FloatColumn& column, Mask mask, Floats value) const { set(column, pick(mask, value, (*this)[column])); }

    LaneSet lanes(Mask mask) const { return bits_of(mask) << first; }

    unsigned first;
};

/// Calls visit(slice) for each that has some of the lanes.
template <class Visit>
void for_each_slice(LaneSet lanes, Visit visit) {
    for (unsigned first = 0; first < wavefront_lanes; first += width) {
        if (((lanes >> first) & ((LaneSet{1} << width) - 1)) != 0) visit(Slice{first});
    }
}

// Series are summed in Estrin's order, whose terms do not wait for each other.

/// For a positive x, by the series of 2 artanh((m − 1) / (m + 1)) for its mantissa m.
inline Floats logarithm(Floats x) {
    const Words exponent = (std::bit_cast<Words>(x) + word(0x004afb0dU)) >> 23;
    const auto mantissa = std::bit_cast<Floats>(std::bit_cast<Words>(x) - ((exponent - word(127U)) << 23));
    const Floats s = (mantissa - 1.0F) / (mantissa + 1.0F);
    const Floats q = s * s;
    return ((real(exponent) - 127.0F) * 0.69314718F + s * (2.0F + q * (2.0F / 3))) +
           s * (q * q) * (0.4F + q * (2.0F / 7));
}

/// To 1e-6, by Taylor's series about the nearest power of 2. It stops short of a float's limits.
inline Floats exponential(Floats x) {
    x = clamped(x, -80.0F, 80.0F);
    const Floats power = floor(x * 1.44269504F + 0.5F);
    const Floats r = x - power * 0.69314718F;
    const Floats q = r * r;
    const Floats series =
        (1.0F + r) + q * (0.5F + r * (1.0F / 6)) + (q * q) * ((1.0F / 24 + r * (1.0F / 120)) + q * (1.0F / 720));
    return series * std::bit_cast<Floats>(whole(power + 127.0F) << 23);
}

/// exp(−x) to 3%, for what only shapes probabilities (Schraudolph 1999).
inline Floats rough_fade(Floats x) {
    return std::bit_cast<Floats>(whole(126.957F * 0x1p23F - smaller(x, 80.0F) * (1.44269504F * 0x1p23F)));
}

/// Each number is a hash of a path's key, its count of steps and the number's own place in a step. So it does not
/// depend on the lane that the path is in, or on any other path.
class Draws {
public:
    enum Use : std::uint32_t { distance, level, shadow, sunward, cell, angles, sides, window, count };
    static constexpr std::uint32_t golden = 0x9e3779b9;

    Draws(const Flights& flights, Slice slice) : key_(slice[flights.key]), counter_(slice[flights.counter]) {}

    /// The mixer is Wellons's lowbias32, with the key between its rounds.
    Words bits(Use use) const {
        Words x = counter_ + word(use * golden);
        x = (x ^ (x >> 16)) * word(0x21f0aaadU);
        x = (x ^ (x >> 15) ^ key_) * word(0x735a2d97U);
        return x ^ (x >> 15);
    }

    /// In (0, 1), with steps of 2⁻³¹ near 0.
    Floats uniform(Use use) const { return smaller((real(bits(use) >> 1) + 0.5F) * 0x1p-31F, 1 - 0x1p-24F); }

    /// Two from one use, for where 16 bits are enough.
    std::array<Floats, 2> coarse_pair(Use use) const {
        const Words both = bits(use);
        return {(real(both >> 16) + 0.5F) * 0x1p-16F, (real(both & word(0xffffU)) + 0.5F) * 0x1p-16F};
    }

private:
    Words key_;
    Words counter_;
};

}  // namespace airlight::AIRLIGHT_KERNELS
