#pragma once

#include <array>

#include "tracer/guide/angle_grids.hpp"

namespace airlight {

/// A value at each node of the grids for radiance, by zenith angle and then by azimuth.
template <class T>
using RadianceNodes = std::array<std::array<T, AzimuthGrid::count>, RadianceZenithGrid::count>;

/// A density over directions that is constant between the nodes of the grids for radiance.
class DirectionHistogram {
public:
    /// Follows the radiance, with each wavelength's taken relative to its mean. `horizon` is always a zenith cosine.
    void set(const RadianceNodes<Packet>& radiance, const Packet& mean, double horizon);

    struct Sample {
        float mu;
        float azimuth;  ///< From −π to π
    };

    /// The inverse of the cumulative distribution, by zenith angle and then by azimuth.
    Sample sample(double u, double v, double horizon) const;

    /// Per steradian, in the bin that starts at these nodes.
    float pdf(int zenith, int azimuth, float horizon) const;

private:
    std::array<float, RadianceZenithGrid::count> by_zenith_{};  ///< Cumulative probabilities
    RadianceNodes<float> by_azimuth_{};
};

}  // namespace airlight
