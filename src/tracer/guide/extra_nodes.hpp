#pragma once

#include <algorithm>
#include <array>
#include <span>

#include "math/box.hpp"

namespace airlight {

/// Distances along a ray at which its profile is to have nodes, besides those that the altitude grid gives it.
class ExtraNodes {
public:
    static constexpr int most = 44;

    void add(double distance) {
        int place = count_++;
        for (; place > 0 && distances_[place - 1] > distance; --place) distances_[place] = distances_[place - 1];
        distances_[place] = distance;
    }

    /// Cuts a span into equal steps.
    void add(Interval span, int steps) {
        if (span.empty() || steps <= 0) return;
        for (int i = 0; i <= steps; ++i) add(span.begin + (span.end - span.begin) * i / steps);
    }

    std::span<const double> ascending() const { return std::span(distances_).first(count_); }

private:
    std::array<double, most> distances_;
    int count_ = 0;
};

}  // namespace airlight
