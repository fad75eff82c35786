#pragma once

#include "math/packet.hpp"
#include "math/random.hpp"
#include "spectrum/bands.hpp"

namespace airlight {

/// A path's throughput under spectral MIS (Miller, Georgiev and Jarosz 2019).
///
/// One lane, the hero, makes every random choice. Any lane might have been the hero, so the density of the path is the
/// mean of the densities that the lanes would have given it, and the throughput is its contribution over that mean.
/// This is the balance heuristic. If no lane's own estimate exceeds 1, no throughput exceeds the number of lanes.
class PathWeight {
public:
    PathWeight() = default;
    PathWeight(const Band& band, Random& random)
        : throughput_(band.used),
          share_(band.used * (1 / static_cast<float>(band.lane_count))),
          hero_(random.below(band.lane_count)) {}

    /// Gives up MIS, to show what it is worth. With the other lanes kept, this is biased where the hero cannot go.
    void trust_hero(bool alone) {
        Packet::Lanes lanes{};
        lanes[hero_] = 1;
        share_ = Packet(lanes);
        if (alone) throughput_ = share_ * throughput_.sum();
    }

    /// Given the path so far, each lane is the hero with the chance of its share. So a copy may draw its own.
    void draw_hero(double u) {
        const Packet::Lanes shares = share_.lanes();
        for (int lane = 0; lane < Packet::size && u >= 0; u -= shares[lane++]) hero_ = shares[lane] > 0 ? lane : hero_;
    }

    int hero() const { return hero_; }
    const Packet& throughput() const { return throughput_; }

    /// The density of a next step, given each lane's density for it.
    float mixed(const Packet& pdf) const { return (share_ * pdf).sum(); }

    /// Takes a step whose contribution is `value`, and which each lane would have drawn with density `pdf`.
    void step(const Packet& value, const Packet& pdf) {
        const Packet density = mixed(pdf);
        throughput_ *= ratio(value, density);
        share_ = ratio(share_ * pdf, density);
    }

    /// Applies a factor that favours no lane's choices over another's.
    void scale(const Packet& factor) { throughput_ *= factor; }

private:
    Packet throughput_;
    Packet share_;  ///< Each lane's density for the path so far, over the sum of them all
    int hero_ = 0;
};

}  // namespace airlight
