#pragma once

#include <memory>

#include "airlight/scene.hpp"
#include "math/random.hpp"

namespace airlight {

/// A density over directions that depends only on the cosine of their angle from an axis. For scattering, the axis is
/// the direction of travel, so a cosine of 1 is forward.
class PhaseFunction {
public:
    virtual ~PhaseFunction() = default;

    /// Per steradian. It integrates to 1 over the sphere.
    virtual double density(double cosine) const = 0;

    /// A cosine, drawn exactly in proportion to the density.
    virtual double sample(Random& random) const = 0;
};

std::unique_ptr<PhaseFunction> make_phase_function(const Phase& phase);

}  // namespace airlight
