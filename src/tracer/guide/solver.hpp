#pragma once

#include <memory>

#include "tracer/guide/coarse_sky.hpp"

namespace airlight {

/// A coarse sky with its diffuse light, for paths of up to `max_order`. Unless it has been kept from an earlier call,
/// it is solved on the threads of the current arena. The result does not depend on their number. `bending` is that of
/// the air among the media, or null. `volumetric_scale` is the sun's.
std::shared_ptr<const CoarseSky> solved_sky(Media media, const AltitudeGrid& grid, const SkyConditions& conditions,
                                            const Bending* bending, int max_order, double volumetric_scale);

}  // namespace airlight
