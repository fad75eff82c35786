#pragma once

#include <span>

#include "math/interpolation.hpp"
#include "tracer/planet.hpp"

namespace airlight {

/// Calls visit(shell, begin, end) for each stretch of a ray between two spheres, in order, until that returns false.
/// The spheres are given as ascending excesses, and the first is the ground.
template <class Visit>
void cross_shells(std::span<const double> boundaries, const Chord<double>& chord, double distance, Visit visit) {
    const bool outside = chord.excess >= boundaries.back();
    if (outside && !chord.descends_into(boundaries.back())) return;

    std::size_t shell = find_interval(boundaries, chord.excess);
    double t = outside ? chord.entry(boundaries.back()) : 0;
    const auto cross_to = [&](double boundary) {
        const double end = std::min(boundary, distance);
        if (end > t) t = visit(shell, t, end) ? end : distance;
    };
    for (; shell > 0 && t < distance && chord.descends_into(boundaries[shell]); --shell) {
        cross_to(chord.entry(boundaries[shell]));
    }
    for (; shell + 1 < boundaries.size() && t < distance; ++shell) cross_to(chord.exit(boundaries[shell + 1]));
}

}  // namespace airlight
