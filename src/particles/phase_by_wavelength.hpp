#pragma once

#include "particles/spheres.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight {

bool depends_on_wavelength(const Phase& phase);

/// The function at one wavelength, as one that depends on none. Spheres and formulas become tables.
Phase phase_at_wavelength(const Phase& phase, double wavelength_nm);

/// Those at which a channel takes its phase functions. In spectral mode they are the three of rgb mode.
std::vector<double> wavelengths_of_channels(const Channels& channels);

/// A table's value at any angle, on the line in the cosine between its rows.
double value_at_angle(const Curve& table, double angle_deg);

}  // namespace airlight
