#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "math/constants.hpp"
#include "math/interpolation.hpp"
#include "math/legendre.hpp"
#include "tracer/media/phase/phase_function.hpp"

namespace airlight {

/// p = Σ βₗ Pₗ(cos θ) / (4π β₀). The series itself is evaluated and sampled, with no table standing in for it.
class LegendrePhase final : public PhaseFunction {
public:
    explicit LegendrePhase(const std::vector<double>& beta) : integral_(beta.size() + 1) {
        // The integral of Pₗ from −1 is (Pₗ₊₁ − Pₗ₋₁) / (2l + 1), and that of P₀ is P₁ + P₀.
        for (std::size_t l = 0; l < beta.size(); ++l) {
            series_.push_back(beta[l] / (4 * pi * beta.front()));
            const double term = 2 * pi * series_.back() / static_cast<double>(2 * l + 1);
            integral_[l + 1] += term;
            integral_[l == 0 ? 0 : l - 1] += l == 0 ? term : -term;
        }
        const int intervals = 64 + 4 * static_cast<int>(beta.size());
        for (int i = 0; i <= intervals; ++i) {
            cosines_.push_back(-std::cos(pi * i / intervals));
            cumulative_.push_back(
                std::max(i > 0 ? cumulative_.back() : 0, legendre_series(integral_, cosines_.back())));
        }
    }

    double density(double cosine) const override { return std::max(legendre_series(series_, cosine), 0.0); }

    /// Newton's method on the cumulative distribution, kept within a bracket.
    double sample(Random& random) const override {
        const double u = random.uniform();
        const std::size_t i = find_interval(cumulative_, u);
        double low = cosines_[i];
        double high = cosines_[i + 1];
        double cosine = interpolate(cumulative_, cosines_, u);
        for (int iteration = 0; iteration < 50; ++iteration) {
            const double miss = legendre_series(integral_, cosine) - u;
            if (std::abs(miss) < 1e-10) break;  // finer than the random number's own steps
            (miss < 0 ? low : high) = cosine;
            cosine -= miss / (2 * pi * density(cosine));
            if (!(cosine > low && cosine < high)) cosine = (low + high) / 2;
        }
        return cosine;
    }

    double mean_cosine() const override { return series_.size() > 1 ? 4 * pi / 3 * series_[1] : 0; }
    std::size_t bytes() const override { return 2 * (series_.capacity() + cosines_.capacity()) * sizeof(double); }

private:
    std::vector<double> series_;
    std::vector<double> integral_;
    std::vector<double> cosines_;
    std::vector<double> cumulative_;
};

}  // namespace airlight
