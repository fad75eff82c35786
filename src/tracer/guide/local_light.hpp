#pragma once

#include <array>

#include "tracer/guide/coarse_sky.hpp"

namespace airlight {

/// What a coarse sky predicts at one point.
class LocalLight {
public:
    using Directions = std::array<Vec3, Packet::size>;

    LocalLight(const CoarseSky& sky, const Vec3& point, const Vec3& sun);

    /// The irradiance from the sun.
    Packet sunlight() const;

    /// The likely error of the radiance from one direction, as a share of it, where there is no scenery.
    float uncertainty() const;

    /// The mean of the diffuse radiance: over all directions, or by the cosine about a surface's normal.
    Packet mean_radiance() const { return mean(&CoarseSky::Means::all); }
    Packet mean_radiance(const Vec3& normal) const;

    /// The share of the diffuse light that is in the aureole.
    float aureole_share() const { return nearest_cell().aureole_share; }

    /// Draws the first `count` directions in proportion to the rest of it, from two uniform numbers each.
    void sample(const std::array<double, Packet::size>& u, const std::array<double, Packet::size>& v, int count,
                Directions& directions) const;

    struct Lookup {
        std::array<CoarseSky::Radiance, Packet::size> radiance;
        Packet::Lanes pdf;  ///< Of `sample`
    };
    void look_up(const Directions& directions, Lookup& lookup) const;

    /// For one direction, from the nearest cell alone.
    CoarseSky::Radiance rough_radiance(const Vec3& direction) const;

private:
    Packet mean(Packet CoarseSky::Means::*which) const;
    const CoarseSky::Cell& nearest_cell() const {
        return sky_.cells[sky_.index(row_.index + (row_.share > 0.5F ? 1 : 0),
                                     column_.index + (column_.share > 0.5F ? 1 : 0))];
    }
    /// The horizontal axes: toward the sun, and at right angles to that.
    std::array<Vec3, 2> level_axes() const;

    const CoarseSky& sky_;
    Vec3 sun_;
    Vec3 up_;
    float mu_sun_;
    float horizon_;
    Between row_;
    Between column_;
};

}  // namespace airlight
