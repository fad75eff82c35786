#pragma once

#include <functional>

#include "math/random.hpp"

namespace airlight::test {

/// ∫ f, by Simpson's rule on an even number of intervals.
double simpson(const std::function<double(double)>& f, double from, double to, int intervals);

/// Pearson's test of a sampler against its density on [low, high], with a false-alarm rate of 3e-6. It also checks
/// that the density integrates to 1, and that the test rejects a sampler that misplaces 1% of its draws.
void check_sampler(const std::function<double(Random&)>& sample, const std::function<double(double)>& density,
                   double low, double high);

}  // namespace airlight::test
