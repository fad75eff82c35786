#pragma once

#include <functional>
#include <valarray>

namespace airlight {

using Parameters = std::valarray<double>;

/// A local minimum, by Nelder and Mead's simplex, which starts with steps of `step` along each axis.
Parameters minimise(const std::function<double(const Parameters&)>& cost, const Parameters& start, double step,
                    int iterations);

}  // namespace airlight
