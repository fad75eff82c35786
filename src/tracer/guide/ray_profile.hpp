#pragma once

#include <array>

#include "tracer/guide/interpolation.hpp"

namespace airlight {

/// The light that the layered media send along a ray, as the guide predicts it from a few nodes. It serves as a density
/// to draw distances from, and as a control variate. For that it need not be right, but each `total` must be the exact
/// integral of its `at`.
struct RayProfile {
    static constexpr int most_nodes = 160;
    template <class T>
    using Nodes = std::array<T, most_nodes>;

    /// One kind of light. Values are per metre, and include the transmittance back to the ray's start.
    struct Source {
        Nodes<Packet> roots;      ///< The square root of the value at each node, with no shadows
        Nodes<Packet> over_step;  ///< The integral of that
        Nodes<float> visibility;  ///< For each step, the share that scenery is expected to leave unshadowed
        Nodes<float>
            uncertainty;  ///< For each step, the likely size of the residual, as a share of the unshadowed light
        Packet total;     ///< With the shadows

        Packet at(int step, float x) const {
            return through_geometric_mean(roots[step], roots[step + 1], x) * visibility[step];
        }
    };

    /// Fills in the integrals, once the roots and visibilities are final.
    void integrate() {
        Packet direct_sum;
        Packet diffuse_sum;
        for (int i = 0; i < steps; ++i) {
            const auto step = static_cast<float>(width(i));
            direct.over_step[i] = integral_over_step(direct.roots[i], direct.roots[i + 1], step);
            direct_sum = multiply_add(direct.over_step[i], direct.visibility[i], direct_sum);
            diffuse.over_step[i] = integral_over_step(diffuse.roots[i], diffuse.roots[i + 1], step);
            diffuse_sum = multiply_add(diffuse.over_step[i], diffuse.visibility[i], diffuse_sum);
        }
        direct.total = direct_sum;
        diffuse.total = diffuse_sum;
    }

    /// The likely size of a source's residual over the whole ray.
    Packet expected_residual(const Source& source) const {
        Packet sum;
        for (int i = 0; i < steps; ++i) sum = multiply_add(source.over_step[i], source.uncertainty[i], sum);
        return sum;
    }

    double width(int step) const { return distance[step + 1] - distance[step]; }

    int steps = 0;
    Source direct;   ///< Sunlight that scatters for the first time
    Source diffuse;  ///< Light that has scattered before
    Nodes<double> distance{};
    Nodes<Packet> sunlight_roots;  ///< Of the transmittance from the sun to the node and on to the ray's start
    Nodes<int> levels{};           ///< In the altitude grid
    Packet transmittance;          ///< Of the whole ray
};

}  // namespace airlight
