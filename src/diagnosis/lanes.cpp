#include "diagnosis/lanes.hpp"

#include <algorithm>

#include "math/interpolation.hpp"
#include "scene/contents.hpp"
#include "spectrum/colour.hpp"

namespace airlight {
namespace {

constexpr std::array<double, Packet::size> lane_wavelengths_nm = {420, 452, 490, 528, 560, 590, 620, 665};

}  // namespace

/// Between the lanes' wavelengths, the sky's response to sunlight is taken to run straight.
Lanes::Lanes(const Scene& scene) : channels_(scene.spectrum) {
    const Spectrum sunlight = suns_of(scene).front().irradiance;
    std::vector<Packet::Lanes> rows(channel_names(channels_).size());
    if (is_spectral(channels_)) {
        const std::vector<double> nodes(lane_wavelengths_nm.begin(), lane_wavelengths_nm.end());
        for (std::size_t lane = 0; lane < nodes.size(); ++lane) {
            std::vector<double> tent(nodes.size());
            tent[lane] = 1;
            const Vec3 colour = light_colour([&](double nm) {
                return interpolate(nodes, tent, nm) * spectral_value(sunlight, Quantity::light, nm);
            });
            const std::array rgb = {colour.x, colour.y, colour.z};
            for (std::size_t c = 0; c < rgb.size(); ++c) rows[c][lane] = static_cast<float>(rgb[c]);
        }
    } else {
        const std::vector<double> values = channel_values(sunlight, Quantity::light, channels_);
        for (std::size_t c = 0; c < rows.size(); ++c) rows[c].at(c) = static_cast<float>(values[c]);
    }
    for (const Packet::Lanes& row : rows) weights.emplace_back(row);
}

Packet Lanes::of(const Spectrum& spectrum, Quantity quantity) const {
    Packet::Lanes lanes{};
    if (is_spectral(channels_)) {
        std::ranges::transform(lane_wavelengths_nm, lanes.begin(),
                               [&](double nm) { return static_cast<float>(spectral_value(spectrum, quantity, nm)); });
    } else {
        std::ranges::transform(channel_values(spectrum, quantity, channels_), lanes.begin(),
                               [](double value) { return static_cast<float>(value); });
    }
    return Packet(lanes);
}

}  // namespace airlight
