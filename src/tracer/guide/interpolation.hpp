#pragma once

#include <algorithm>
#include <array>

#include "math/packet.hpp"

/// The guide's light fades by orders of magnitude from one entry of a table to the next. So its tables hold eighth
/// roots, which interpolate about as well as logarithms would, and need only products to undo.
namespace airlight {

/// Light so faint that a float could not hold its products counts as none.
inline Packet eighth_root(const Packet& value) { return sqrt(sqrt(sqrt(where_positive(value - 1e-26F, value, 0)))); }
inline Packet fourth_power(const Packet& root) { return (root * root) * (root * root); }
inline Packet eighth_power(const Packet& root) { return fourth_power(root * root); }

/// A place between two entries along one axis of a table.
struct Between {
    Between() = default;
    Between(int first, float fraction) : index(first), share(fraction) {}

    /// From a place that runs from 0 to count − 1.
    static Between at(float place, int count) {
        const int first = std::min(static_cast<int>(place), count - 2);
        return {first, place - static_cast<float>(first)};
    }

    int index;
    float share;
};

/// Interpolates along one axis, given the entry, or an interpolation along other axes, at each index.
template <class Entry>
[[gnu::always_inline]] inline Packet blend(const Between& place, Entry entry) {
    return mix(entry(place.index), entry(place.index + 1), place.share);
}

/// For the four corners about a place, with the inner axis changing faster.
inline std::array<Packet, 4> bilinear_weights(const Between& outer, const Between& inner) {
    const float both = outer.share * inner.share;
    return {(1 - outer.share) * (1 - inner.share), inner.share - both, outer.share - both, both};
}

/// The parabola through a² at 0, b² at 1 and their geometric mean between. It follows an exponential well, and
/// Simpson's rule integrates it exactly.
inline Packet through_geometric_mean(const Packet& a, const Packet& b, float x) {
    return a * a * ((1 - x) * (1 - 2 * x)) + a * b * (4 * x * (1 - x)) + b * b * (x * (2 * x - 1));
}

/// That parabola's integral over a step.
inline Packet integral_over_step(const Packet& a, const Packet& b, float width) {
    return multiply_add(a, multiply_add(b, 4, a), b * b) * (width * (1.0F / 6));
}

}  // namespace airlight
