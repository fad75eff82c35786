#pragma once

#include <memory>
#include <vector>

#include "airlight/reference.hpp"
#include "tracer/lights/light.hpp"

namespace airlight {

/// Replaces the atmosphere by what it does as seen from the camera: each light is dimmed by the air between the camera
/// and space, and the air's own glow is path-traced into one more light.
void cache_sky(const Scene& scene, const Bands& bands, const Sampling& limits,
               std::vector<std::unique_ptr<Light>>& lights);

}  // namespace airlight
