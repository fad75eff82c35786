#pragma once

#include <array>

#include "math/packet.hpp"

namespace airlight {

/// The light that a ray gathers, roughly, from a few points along it. It serves as a density to draw from, and as a
/// control variate: for that it need not be right, but `total` must be the exact integral of `at`.
struct RayProfile {
    static constexpr int steps = 2 * Packet::size - 1;

    /// One kind of light. Values are per metre, and include the transmittance back to the ray's start.
    ///
    /// Within a step it is the parabola through both ends and their geometric mean, which follows an exponential well
    /// and which Simpson's rule integrates exactly.
    struct Source {
        std::array<Packet, steps + 1> roots;  ///< The square root of the value at each node
        std::array<Packet, steps> over_step;
        Packet ground;  ///< A radiance, if the ray ends on the ground
        Packet total;   ///< Of the steps and the ground

        Packet at(int step, float x) const {
            const Packet& a = roots[step];
            const Packet& b = roots[step + 1];
            return a * a * ((1 - x) * (1 - 2 * x)) + a * b * (4 * x * (1 - x)) + b * b * (x * (2 * x - 1));
        }

        void integrate(const std::array<float, steps>& widths) {
            Packet sum = ground;
            for (int i = 0; i < steps; ++i) {
                const Packet ends = roots[i] + roots[i + 1];
                sum += over_step[i] = (ends * ends + roots[i] * roots[i + 1] * 2) * (widths[i] * (1.0F / 6));
            }
            total = sum;
        }
    };

    Source direct;                         ///< Sunlight that scatters for the first time
    Source diffuse;                        ///< Light that has scattered before
    std::array<Packet, steps> scattering;  ///< Over each step, under light of radiance 1 from all sides
    Packet all_scattering;
    std::array<double, steps + 1> distance{};
    bool grounded = false;

    Packet radiance() const { return direct.total + diffuse.total; }
};

}  // namespace airlight
