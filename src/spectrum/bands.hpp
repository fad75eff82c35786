#pragma once

#include <array>
#include <span>
#include <vector>

#include "airlight/scene.hpp"
#include "math/packet.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight {

/// The wavelengths, or independent channels, that one path carries in the lanes of its packets.
struct Band {
    int index = 0;
    int lane_count = 0;
    Packet used;  ///< 1 in the first lane_count lanes, and 0 in the rest

    float mean(const Packet& values) const { return (values * used).sum() / static_cast<float>(lane_count); }
};

/// Turns the colours of texels into packets.
struct ColourBasis {
    std::vector<std::array<Packet, 3>> by_band;

    Packet operator()(const Vec3& colour, const Band& band) const {
        const auto& [red, green, blue] = by_band[band.index];
        return max(red * static_cast<float>(colour.x) + green * static_cast<float>(colour.y) +
                       blue * static_cast<float>(colour.z),
                   0);
    }
};

/// Every band that a path may carry. There are few enough that each spectrum in the scene is tabulated for all of them.
///
/// Independent channels fill as many bands as they need, and a sample traces each. In spectral mode a sample traces
/// one band, picked uniformly, whose wavelengths are spread across the visible range. Every whole nanometre is in some
/// bands, and those that matter more to colour are in more of them.
class Bands {
public:
    explicit Bands(const Channels& channels);

    const std::vector<Band>& all() const { return bands_; }
    bool spectral() const { return is_spectral(channels_); }
    const Channels& channels() const { return channels_; }
    int channel_count() const { return channel_count_; }

    /// The spectrum in each band, times a scale.
    std::vector<Packet> tabulate(const Spectrum& spectrum, Quantity quantity, double scale = 1) const;

    ColourBasis colour_basis(Quantity quantity) const;

    /// The lanes of one band, from a value for each independent channel.
    Packet from_channels(const Band& band, std::span<const double> values) const;

    /// Adds the radiance found in a band to the channels that it stands for.
    void add_to_channels(const Band& band, const Packet& radiance, std::span<double> channels) const;

    /// The same for a share of light, such as a transmittance. As a colour, it is the share of each channel of
    /// sunlight.
    void add_share_to_channels(const Band& band, const Packet& share, std::span<double> channels) const;

private:
    void spread_wavelengths();

    Channels channels_;
    int channel_count_;
    std::vector<Band> bands_;
    std::vector<Packet> sunlight_;  ///< In spectral mode, with its colour
    Vec3 white_;
    std::vector<std::array<int, Packet::size>> entries_;  ///< For each lane: its channel, or its wavelength's number
    std::vector<std::array<Packet, 3>> to_rgb_;           ///< The colour of each lane over its probability
};

}  // namespace airlight
