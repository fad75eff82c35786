#pragma once

#include "airlight/reference.hpp"
#include "tracer/film/exposure.hpp"
#include "tracer/film/sensor.hpp"
#include "tracer/world.hpp"

namespace airlight {

/// Of the first and coarsest lattice.
inline constexpr int widest_spacing = 32;

/// Its argument says whether the run has ended by reaching a limit.
using SaveExposure = std::function<void(bool)>;

/// With no samples yet.
Exposure blank_exposure(const World& world, const Sensor& sensor);

/// Samples every pixel until a limit is reached, on the threads of the current arena.
///
/// Work goes in rounds of growing size, so an image that is cut short is evenly sampled. The first covers it
/// with ever finer lattices of pixels. Which samples are taken, and
/// the order in which they are summed, never depend on the threads.
///
/// `spent` is the part of the time limit that goes on other work. If there is a `save`, work pauses for it at
/// intervals, and calls it once more at the end. After that, the exposure keeps only what developing needs.
Outcome expose(const World& world, const Sensor& sensor, const Sampling& sampling, Exposure& exposure, double spent = 0,
               const SaveExposure& save = {}, double interval_seconds = 0);

}  // namespace airlight
