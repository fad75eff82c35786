#pragma once

#include <vector>

#include "tracer/guide/coarse_sky.hpp"

/// The integrals over direction that turn radiance into scattered light, as in the method of discrete ordinates.
namespace airlight {

/// Scattering by one phase function, from the nodes of the grids for scattered light to the same nodes.
class PhaseMatrix {
public:
    explicit PhaseMatrix(const PhaseFunction& phase);

    /// Adds ∫ p L dω at each node, times a share.
    void add_scattered(const SourceNodes<Packet>& radiance, const Packet& share, SourceNodes<Packet>& sum) const;

    /// The phase function about a sun, as a mean about each node, which keeps the energy of even the sharpest peak.
    SourceNodes<float> about_sun(double mu_sun) const;

private:
    /// The share of the phase function about an axis that falls to each node.
    SourceNodes<float> shares_about(const Vec3& axis) const;

    std::vector<Vec3> directions_;            ///< About z, spread evenly over the phase function
    std::vector<SourceNodes<float>> shares_;  ///< About each node
};

/// Brings radiance from its own grid, under one horizon, to the grid for scattered light.
class Projection {
public:
    explicit Projection(double horizon);

    SourceNodes<Packet> operator()(const RadianceNodes<Packet>& radiance) const;

private:
    std::array<std::array<float, RadianceZenithGrid::count>, SourceZenithGrid::count> weights_{};
};

CoarseSky::Means means_of(const SourceNodes<Packet>& radiance);

/// The mean by the cosine over the upper hemisphere. The horizon's own grid keeps the ground out of it.
Packet mean_above_ground(const RadianceNodes<Packet>& radiance);

}  // namespace airlight
