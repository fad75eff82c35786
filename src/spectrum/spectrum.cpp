#include "spectrum/spectrum.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "math/interpolation.hpp"
#include "spectrum/colour.hpp"
#include "spectrum/tables.hpp"

namespace airlight {
namespace {

/// A power law from the green value through the red one, and another through the blue one.
double join_by_power_laws(const std::array<double, 3>& rgb, double wavelength_nm) {
    const int far = wavelength_nm > rgb_wavelengths_nm[1] ? 0 : 2;
    const double t =
        std::log(wavelength_nm / rgb_wavelengths_nm[1]) / std::log(rgb_wavelengths_nm[far] / rgb_wavelengths_nm[1]);
    if (rgb[1] > 0 && rgb[far] > 0) return rgb[1] * std::pow(rgb[far] / rgb[1], t);
    return std::lerp(rgb[1], rgb[far], std::min(t, 1.0));  // no power law reaches zero
}

double table_value(const Spectrum& spectrum, double wavelength_nm) {
    const Curve& curve = spectrum.form == Spectrum::Form::builtin ? builtin_table(spectrum.builtin) : spectrum.table;
    return spectrum.value * interpolate(curve.x, curve.y, wavelength_nm);
}

/// The value in a channel of one wavelength. No colour is formed, so a light's numbers keep whatever unit they have.
double monochromatic_value(const Spectrum& spectrum, Quantity quantity, double wavelength_nm) {
    if (spectrum.form == Spectrum::Form::constant) return spectrum.value;
    if (spectrum.form != Spectrum::Form::rgb) return table_value(spectrum, wavelength_nm);
    const std::array<double, 3>& rgb = spectrum.rgb.value();
    if (quantity == Quantity::coefficient) return join_by_power_laws(rgb, wavelength_nm);
    if (quantity == Quantity::reflectance) return smooth_reflectance(to_vec3(rgb), wavelength_nm);
    const double scale = 2 * std::max({rgb[0], rgb[1], rgb[2]});  // with room, so that a reflectance's limit is not met
    return scale > 0 ? scale * smooth_reflectance((1 / scale) * to_vec3(rgb), wavelength_nm) : 0;
}

std::vector<double> rgb_values(const Spectrum& spectrum, Quantity quantity) {
    if (spectrum.form == Spectrum::Form::constant) return {spectrum.value, spectrum.value, spectrum.value};
    if (spectrum.rgb) return {spectrum.rgb->begin(), spectrum.rgb->end()};

    const auto table = [&](double nm) { return table_value(spectrum, nm); };
    if (quantity == Quantity::coefficient)
        return {table(rgb_wavelengths_nm[0]), table(rgb_wavelengths_nm[1]), table(rgb_wavelengths_nm[2])};
    const Vec3 colour = quantity == Quantity::light ? light_colour(table) : surface_colour(table);
    const double most = quantity == Quantity::light ? HUGE_VAL : 1;
    return {std::clamp(colour.x, 0.0, most), std::clamp(colour.y, 0.0, most), std::clamp(colour.z, 0.0, most)};
}

}  // namespace

bool is_spectral(const Channels& channels) {
    return channels.mode == Channels::Mode::spectral && channels.wavelengths_nm.empty();
}

std::vector<std::string> channel_names(const Channels& channels) {
    if (channels.wavelengths_nm.empty()) return {"R", "G", "B"};
    std::vector<std::string> names;
    for (const double nm : channels.wavelengths_nm) names.push_back(fmt::format("{}nm", nm));
    return names;
}

double spectral_value(const Spectrum& spectrum, Quantity quantity, double wavelength_nm) {
    if (quantity == Quantity::light) {
        if (spectrum.form == Spectrum::Form::constant) return spectrum.value * flat_watts_per_lumen();
        if (spectrum.form == Spectrum::Form::rgb) return smooth_light(to_vec3(spectrum.rgb.value()), wavelength_nm);
    }
    return monochromatic_value(spectrum, quantity, wavelength_nm);
}

std::vector<double> channel_values(const Spectrum& spectrum, Quantity quantity, const Channels& channels) {
    if (is_spectral(channels) && quantity == Quantity::light && spectrum.form == Spectrum::Form::constant) {
        const Vec3 colour = light_colour([&](double nm) { return spectral_value(spectrum, quantity, nm); });
        return {colour.x, colour.y, colour.z};
    }
    if (channels.wavelengths_nm.empty()) return rgb_values(spectrum, quantity);
    std::vector<double> values;
    for (const double nm : channels.wavelengths_nm) values.push_back(monochromatic_value(spectrum, quantity, nm));
    return values;
}

Spectrum scaled_spectrum(Spectrum spectrum, double factor) {
    spectrum.value *= factor;
    for (std::size_t c = 0; spectrum.rgb && c < 3; ++c) (*spectrum.rgb)[c] *= factor;
    return spectrum;
}

std::vector<Vec3> texel_weights(const Channels& channels) {
    if (channels.wavelengths_nm.empty()) return {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}};
    std::vector<Vec3> weights;
    for (const double nm : channels.wavelengths_nm) {
        weights.push_back({unclamped_reflectance({1, 0, 0}, nm), unclamped_reflectance({0, 1, 0}, nm),
                           unclamped_reflectance({0, 0, 1}, nm)});
    }
    return weights;
}

}  // namespace airlight
