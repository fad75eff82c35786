#pragma once

#include <vector>

#include "tracer/media/air.hpp"

namespace airlight {

/// The air under some altitude, in the few shells that a wide stage can afford, each with one bound on its extinction.
struct AirShells {
    AirShells(const Air& air, const Bands& bands, double top);

    std::vector<double> altitudes;  ///< From the ground to the top
    std::vector<float> bounds;      ///< At any wavelength
    std::vector<float> scales;      ///< For each band, a factor on them that still bounds its own wavelengths
};

/// The phase function of the constituent that scatters most at the ground.
const PhaseFunction& main_phase(const Air& air, const Band& band);

}  // namespace airlight
