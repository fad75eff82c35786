#pragma once

#include <vector>

#include "files/kept.hpp"
#include "tracer/media/air.hpp"
#include "tracer/media/medium.hpp"

namespace airlight {

/// The atmosphere cut into concentric shells, each with its own majorant, so that few collisions are null.
class Shells {
public:
    Shells(const Air& air, const Bands& bands);

    void add_majorants(const Chord<double>& chord, double distance, const Band& band,
                       std::vector<MajorantSegment>& segments) const;

    std::size_t bytes() const { return bytes_in(boundaries_) + bytes_in(majorants_); }

private:
    std::vector<double> boundaries_;  ///< As excesses, from the ground to the top
    std::vector<bool> empty_;
    std::vector<Packet> majorants_;  ///< By band, then by shell
};

}  // namespace airlight
