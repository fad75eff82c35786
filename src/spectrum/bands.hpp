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
    int channel_count() const { return channel_count_; }

    /// The spectrum in each band, times a scale.
    std::vector<Packet> tabulate(const Spectrum& spectrum, Quantity quantity, double scale = 1) const;

    /// Writes the radiance found in a band to the channels that it stands for.
    void to_channels(const Band& band, const Packet& radiance, std::span<double> channels) const;

private:
    void spread_wavelengths();

    Channels channels_;
    int channel_count_;
    std::vector<Band> bands_;
    std::vector<std::array<int, Packet::size>> entries_;  ///< For each lane: its channel, or its wavelength's number
    std::vector<std::array<Packet, 3>> to_rgb_;           ///< The colour of each lane over its probability
};

}  // namespace airlight
