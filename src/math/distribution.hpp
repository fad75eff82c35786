#pragma once

#include <vector>

#include "math/interpolation.hpp"

namespace airlight {

/// Picks among items in proportion to their weights.
class Distribution {
public:
    void clear() { sums_.resize(1); }
    void add(double weight) { sums_.push_back(sums_.back() + weight); }

    double total() const { return sums_.back(); }
    double probability(std::size_t item) const { return (sums_[item + 1] - sums_[item]) / total(); }

    /// The total must be above 0.
    std::size_t pick(double uniform) const { return find_interval(sums_, uniform * total()); }

private:
    std::vector<double> sums_ = {0};
};

}  // namespace airlight
