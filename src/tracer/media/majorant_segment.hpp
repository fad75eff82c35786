#pragma once

#include <algorithm>
#include <cmath>

#include "math/packet.hpp"

namespace airlight {

/// ∫ exp(−falloff s) ds from 0 to a length. A level ray in fog has a falloff near 0, where only expm1 keeps the digits.
inline double faded_length(double length, double falloff) {
    const double x = falloff * length;
    return std::abs(x) < 1e-12 ? length : -std::expm1(-x) / falloff;
}

/// A stretch of a ray on which the extinction is nowhere above majorant × exp(−falloff (t − begin)).
struct MajorantSegment {
    /// So that a list can build one in place. A copy of one just written stalls the processor.
    MajorantSegment(const Packet& bound, double from, double to, double per_metre = 0)
        : majorant(bound), begin(from), end(to), falloff(per_metre) {}

    Packet majorant;
    double begin;
    double end;
    double falloff;

    double fade(double t) const { return falloff == 0 ? 1 : std::exp(-falloff * (t - begin)); }
    Packet at(double t) const { return majorant * static_cast<float>(fade(t)); }

    /// The optical depth between two distances, over `majorant`.
    double span(double from, double to) const {
        return falloff == 0 ? to - from : fade(from) * faded_length(to - from, falloff);
    }
    Packet depth(double from, double to) const { return majorant * static_cast<float>(span(from, to)); }

    /// The closed form of a free flight: the distance at which the span from `from` reaches a value.
    double fly(double from, double wanted) const {
        return falloff == 0 ? from + wanted
                            : std::min(from - std::log1p(-falloff * wanted / fade(from)) / falloff, end);
    }

    /// The least majorant at `from` that, with another falloff, stays above this one as far as `to`.
    Packet bound(double from, double to, double other_falloff) const {
        return at(from) *
               static_cast<float>(other_falloff > falloff ? std::exp((other_falloff - falloff) * (to - from)) : 1);
    }
};

}  // namespace airlight
