#pragma once

#include <vector>

#include "tracer/film/sensor.hpp"
#include "tracer/film/variance_map.hpp"

namespace airlight {

/// For each point of a variance map, whether the scene alone shows that its square holds no edge and no spot. Such a
/// square sees only open sky or only bare ground, with no disc, and the guide predicts all its light.
std::vector<bool> smooth_squares(const World& world, const Sensor& sensor, const VarianceMap& map);

}  // namespace airlight
