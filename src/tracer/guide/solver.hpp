#pragma once

#include "tracer/guide/coarse_sky.hpp"

namespace airlight {

/// Finds a coarse sky's diffuse light, for paths of up to `max_order`, on the threads of the current arena. The result
/// does not depend on their number. `volumetric_scale` is the sun's.
void solve(CoarseSky& sky, int max_order, double volumetric_scale);

}  // namespace airlight
