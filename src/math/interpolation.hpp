#pragma once

#include <algorithm>
#include <cstddef>
#include <span>

namespace airlight {

/// The i for which nodes[i] ≤ x < nodes[i + 1], or the first or last interval if x lies outside them all.
inline std::size_t find_interval(std::span<const double> nodes, double x) {
    return std::upper_bound(nodes.begin() + 1, nodes.end() - 1, x) - nodes.begin() - 1;
}

/// Linear between two or more ascending nodes, and constant beyond them.
inline double interpolate(std::span<const double> nodes, std::span<const double> values, double x) {
    const std::size_t i = find_interval(nodes, x);
    const double t = std::clamp((x - nodes[i]) / (nodes[i + 1] - nodes[i]), 0.0, 1.0);
    return (1 - t) * values[i] + t * values[i + 1];
}

}  // namespace airlight
