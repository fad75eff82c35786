#pragma once

#include <string>
#include <vector>

#include "airlight/scene.hpp"
#include "math/vec3.hpp"

/// What the values of a scene's spectra mean. docs/reference/spectra.md has the same rules as a table.
namespace airlight {

enum class Quantity { coefficient, reflectance, light };

/// Where a coefficient's red, green and blue values are taken.
inline constexpr std::array<double, 3> rgb_wavelengths_nm = {680, 550, 440};

/// True if light is carried across the visible range and leaves as a colour.
bool is_spectral(const Channels& channels);

/// R, G and B, or a name such as "550nm" for each listed wavelength.
std::vector<std::string> channel_names(const Channels& channels);

/// The value at one wavelength in spectral mode. Light is in watts per nm.
double spectral_value(const Spectrum& spectrum, Quantity quantity, double wavelength_nm);

/// One value for each channel, for a renderer that carries the channels independently.
std::vector<double> channel_values(const Spectrum& spectrum, Quantity quantity, const Channels& channels);

Spectrum scaled_spectrum(Spectrum spectrum, double factor);

/// For each such channel, the weights on a texel's red, green and blue that give its value there.
std::vector<Vec3> texel_weights(const Channels& channels);

}  // namespace airlight
