#pragma once

#include "tracer/film/exposure.hpp"
#include "tracer/film/sensor.hpp"
#include "tracer/world.hpp"

/// From a film to the values that a user gets.
namespace airlight {

/// All but the header. A pixel that has had no sample shows the nearest that has, with an error as large as its value.
/// It empties the exposure.
Image develop_image(const World& world, const Sensor& sensor, const Shard& shard, std::vector<std::string> channels,
                    Exposure& exposure);

/// All but the name.
ProbeValue develop_probe(const World& world, const Exposure& exposure, std::size_t probe);

}  // namespace airlight
