#pragma once

#include <algorithm>
#include <cmath>

#include "math/constants.hpp"

namespace airlight {

/// A line's way through a row of cells (Amanatides and Woo 1987). Beyond its ends, the row wraps or holds.
class CellWalk {
public:
    /// The line is at `place` at the distance t, and moves by `slope` for each metre. The row runs from 0 to 1.
    CellWalk(double place, double slope, double t, int count, bool wraps) : count_(count), wraps_(wraps) {
        if (count == 1) return;
        place = count * (wraps ? place - std::floor(place) : place);
        cell = std::clamp(static_cast<int>(place), 0, count - 1);
        if (slope == 0) return;
        const int rises = static_cast<int>(slope > 0);
        step_ = 2 * rises - 1;
        stride_ = 1 / std::abs(count * slope);
        next = t + std::abs(cell + rises - place) * stride_;
    }

    void advance() {
        next += stride_;
        cell += step_;
        if (cell < 0 || cell == count_) cell -= wraps_ ? step_ * count_ : step_;
    }

    int cell = 0;
    double next = infinity;  ///< Where the line leaves that cell

private:
    int count_;
    bool wraps_;
    int step_ = 0;
    double stride_ = 0;
};

}  // namespace airlight
