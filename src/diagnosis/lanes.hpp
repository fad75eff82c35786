#pragma once

#include <vector>

#include "airlight/scene.hpp"
#include "math/packet.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight {

/// The scene's channels as the lanes of one packet. In spectral mode the lanes are eight wavelengths.
class Lanes {
public:
    explicit Lanes(const Scene& scene);

    Packet of(const Spectrum& spectrum, Quantity quantity) const;

    /// For each channel, what a radiance of 1 in each lane, for each unit of sunlight, adds to it.
    std::vector<Packet> weights;

private:
    Channels channels_;
};

}  // namespace airlight
