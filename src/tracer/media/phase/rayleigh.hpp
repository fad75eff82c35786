#pragma once

#include <cmath>

#include "math/constants.hpp"
#include "tracer/media/phase/phase_function.hpp"

namespace airlight {

/// p ∝ (1 + ρ) + (1 − ρ) cos²θ, where ρ is the depolarisation factor. It is a mixture of 1 / 4π and 3 cos²θ / 4π.
class Rayleigh final : public PhaseFunction {
public:
    explicit Rayleigh(double depolarisation)
        : depolarisation_(depolarisation), isotropic_share_(3 * (1 + depolarisation) / (4 + 2 * depolarisation)) {}

    double density(double cosine) const override {
        return (isotropic_share_ + (1 - isotropic_share_) * 3 * square(cosine)) * (1 / (4 * pi));
    }

    double sample(Random& random) const override {
        const double uniform = 2 * random.uniform() - 1;
        return random.uniform() < isotropic_share_ ? uniform : std::cbrt(uniform);
    }

    double mean_cosine() const override { return 0; }

    /// Hansen and Travis (1974), equation 2.15.
    PhaseRatios<float> ratios(double cosine) const override {
        const double scale = 1 / (1 + depolarisation_ + (1 - depolarisation_) * square(cosine));
        const double dipole = (1 - depolarisation_) * scale;
        return {static_cast<float>(dipole * (square(cosine) - 1)), static_cast<float>(dipole * (1 + square(cosine))),
                static_cast<float>(2 * dipole * cosine), 0,
                static_cast<float>(2 * (1 - 2 * depolarisation_) * scale * cosine)};
    }

private:
    double depolarisation_;
    double isotropic_share_;
};

}  // namespace airlight
