#pragma once

#include <functional>

#include "math/vec3.hpp"

/// Between spectra and linear Rec. 709, which is held in a Vec3 as red, green and blue.
namespace airlight {

using SpectralFunction = std::function<double(double wavelength_nm)>;

/// The colour of one watt at one wavelength, in lumens.
Vec3 colour_of_wavelength(int wavelength_nm);

/// From watts per nm to lumens, and so from W / m² / nm to lux.
Vec3 light_colour(const SpectralFunction& power);

/// The share of each channel of sunlight that a surface reflects.
Vec3 surface_colour(const SpectralFunction& reflectance);

/// The level, in watts per nm, of the flat spectrum of one lumen.
double flat_watts_per_lumen();

/// Smooth spectra that invert light_colour and surface_colour. They are clamped to what is physical, which moves only
/// the most saturated colours. A grey surface has a flat spectrum.
double smooth_light(const Vec3& colour, double wavelength_nm);
double smooth_reflectance(const Vec3& colour, double wavelength_nm);

/// The same before clamping, where they are linear in the colour.
double unclamped_light(const Vec3& colour, double wavelength_nm);
double unclamped_reflectance(const Vec3& colour, double wavelength_nm);

}  // namespace airlight
