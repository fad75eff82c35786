#pragma once

#include "diagnosis/fitting.hpp"

namespace airlight {

/// Two causes may each hide the other. The changes that they make to a picture's logarithm nearly add, so the pairs
/// of children that would best explain what their parent leaves can be picked by linear least squares, with no march.
/// Returns the terms of the best few.
std::vector<std::vector<Term>> promising_pairs(const Candidate& parent, const std::vector<Candidate>& children,
                                               const Fitter& fitter, std::size_t count);

}  // namespace airlight
