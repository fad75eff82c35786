// The build sets these two for each instruction set. Without them, this is the form that runs anywhere.
#ifndef AIRLIGHT_LANES
#define AIRLIGHT_LANES 1
#define AIRLIGHT_KERNELS lanes_1
#endif

#include "tracer/walk/kernels/flight.hpp"
#include "tracer/walk/kernels/scattering.hpp"

namespace airlight::AIRLIGHT_KERNELS {

Kernels kernels() { return {width, step, scatter}; }

}  // namespace airlight::AIRLIGHT_KERNELS
