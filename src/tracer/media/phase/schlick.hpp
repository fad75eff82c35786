#pragma once

#include <cmath>

#include "math/constants.hpp"
#include "tracer/media/phase/phase_function.hpp"

namespace airlight {

/// p = (1 − k²) / (4π (1 − k cos θ)²), which shaders use for Henyey and Greenstein's since it takes no root.
class Schlick final : public PhaseFunction {
public:
    explicit Schlick(double k) : k_(k) {}

    double density(double cosine) const override { return (1 - k_ * k_) / (4 * pi * square(1 - k_ * cosine)); }

    double sample(Random& random) const override {
        const double s = 2 * random.uniform() - 1;
        return (s + k_) / (1 + k_ * s);
    }

    /// The closed form cancels for a small k, where the series serves.
    double mean_cosine() const override {
        if (std::abs(k_) < 1e-3) return k_ * (2.0 / 3 + 2.0 / 15 * k_ * k_);
        return (k_ - (1 - k_ * k_) * std::atanh(k_)) / (k_ * k_);
    }

private:
    double k_;
};

}  // namespace airlight
