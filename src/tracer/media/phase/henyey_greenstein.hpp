#pragma once

#include <cmath>

#include "math/constants.hpp"
#include "tracer/media/phase/phase_function.hpp"

/// Henyey and Greenstein's phase function, and the two that are built on it.
namespace airlight {

/// p = (1 − g²) / (4π (1 + g² − 2g cos θ)^(3/2))
class HenyeyGreenstein final : public PhaseFunction {
public:
    explicit HenyeyGreenstein(double g) : g_(g) {}

    double density(double cosine) const override {
        const double base = 1 + g_ * g_ - 2 * g_ * cosine;
        return (1 - g_ * g_) / (4 * pi * base * std::sqrt(base));
    }

    double sample(Random& random) const override { return quantile(random.uniform()); }

    void sample_stratified(Random& random, std::span<double> cosines) const override {
        const double shift = random.uniform();
        const auto count = static_cast<int>(cosines.size());
        const double step = 1.0 / count;
        for (int i = 0; i < count; ++i) cosines[i] = std::clamp(quantile((i + shift) * step), -1.0, 1.0);
    }

    double mean_cosine() const override { return g_; }

private:
    /// The inverse of the cumulative distribution, arranged so that it does not divide by g.
    double quantile(double u) const {
        const double s = 2 * u - 1;
        const double t = (s + g_) / (1 + g_ * s);
        return t + g_ * (1 - t * t) / 2;
    }

    double g_;
};

/// Henyey-Greenstein times 3 (1 + cos²θ) / (2 (2 + g²)).
class CornetteShanks final : public PhaseFunction {
public:
    explicit CornetteShanks(double g) : lobe_(g), scale_(1.5 / (2 + g * g)) {}

    double density(double cosine) const override { return scale_ * (1 + square(cosine)) * lobe_.density(cosine); }

    /// By rejection, which accepts at least two draws in three.
    double sample(Random& random) const override {
        while (true) {
            const double cosine = lobe_.sample(random);
            if (2 * random.uniform() < 1 + square(cosine)) return cosine;
        }
    }

    double mean_cosine() const override {
        return 0.4 * scale_ * lobe_.mean_cosine() * (4 + square(lobe_.mean_cosine()));
    }

private:
    HenyeyGreenstein lobe_;
    double scale_;
};

class DoubleHenyeyGreenstein final : public PhaseFunction {
public:
    DoubleHenyeyGreenstein(double g, double g2, double weight) : first_(g), second_(g2), weight_(weight) {}

    double density(double cosine) const override {
        return weight_ * first_.density(cosine) + (1 - weight_) * second_.density(cosine);
    }

    double sample(Random& random) const override {
        return (random.uniform() < weight_ ? first_ : second_).sample(random);
    }

    double mean_cosine() const override { return std::lerp(second_.mean_cosine(), first_.mean_cosine(), weight_); }

private:
    HenyeyGreenstein first_;
    HenyeyGreenstein second_;
    double weight_;
};

}  // namespace airlight
