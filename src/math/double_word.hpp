#pragma once

#include <cmath>
#include <limits>

#include "math/vec3.hpp"

#ifdef __FAST_MATH__
#error "Fast maths optimises the rounding errors away, and double-word arithmetic is made of them."
#endif

namespace airlight {

/// The unevaluated sum of two floating-point numbers, which has about twice their precision. The algorithms are those
/// of Joldes, Muller and Popescu (2017), with relative errors of a few u², where u is the unit round-off of T.
template <class T>
struct DoubleWord {
    T hi{};
    T lo{};
};

/// a + b, exactly.
template <class T>
[[gnu::always_inline]] inline DoubleWord<T> two_sum(T a, T b) {
    const T sum = a + b;
    const T from_b = sum - a;
    return {sum, (a - (sum - from_b)) + (b - from_b)};
}

/// a + b, exactly, provided that |a| ≥ |b|.
template <class T>
[[gnu::always_inline]] inline DoubleWord<T> fast_two_sum(T a, T b) {
    const T sum = a + b;
    return {sum, b - (sum - a)};
}

/// a b, exactly. Without a fused multiply-add in the processor, it is Dekker's (1971), since the C library's is slow,
/// and on MinGW is not exact.
template <class T>
[[gnu::always_inline]] inline DoubleWord<T> two_product(T a, T b) {
    const T product = a * b;
#if defined(FP_FAST_FMA) || defined(__FMA__)
    return {product, std::fma(a, b, -product)};
#else
    const auto halves = [](T value) {
        const T scaled = static_cast<T>((1ULL << (std::numeric_limits<T>::digits + 1) / 2) + 1) * value;
        const T high = scaled - (scaled - value);
        return DoubleWord<T>{high, value - high};
    };
    const DoubleWord<T> x = halves(a);
    const DoubleWord<T> y = halves(b);
    return {product, ((x.hi * y.hi - product) + x.hi * y.lo + x.lo * y.hi) + x.lo * y.lo};
#endif
}

template <class T>
[[gnu::always_inline]] inline DoubleWord<T> operator+(DoubleWord<T> a, DoubleWord<T> b) {
    const DoubleWord<T> high = two_sum(a.hi, b.hi);
    const DoubleWord<T> low = two_sum(a.lo, b.lo);
    const DoubleWord<T> partial = fast_two_sum(high.hi, high.lo + low.hi);
    return fast_two_sum(partial.hi, partial.lo + low.lo);
}

template <class T>
[[gnu::always_inline]] inline DoubleWord<T> operator-(DoubleWord<T> a, DoubleWord<T> b) {
    return a + DoubleWord<T>{-b.hi, -b.lo};
}

template <class T>
[[gnu::always_inline]] inline DoubleWord<T> operator*(DoubleWord<T> a, DoubleWord<T> b) {
    const DoubleWord<T> high = two_product(a.hi, b.hi);
    return fast_two_sum(high.hi, high.lo + std::fma(a.lo, b.hi, a.hi * b.lo));
}

template <class T>
[[gnu::always_inline]] inline DoubleWord<T> double_word_dot(const Vector3<T>& a, const Vector3<T>& b) {
    return (two_product(a.x, b.x) + two_product(a.y, b.y)) + two_product(a.z, b.z);
}

}  // namespace airlight
