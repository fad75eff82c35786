#pragma once

#include <cmath>
#include <vector>

#include "math/constants.hpp"
#include "math/indexed_nodes.hpp"
#include "tracer/media/phase/phase_function.hpp"

namespace airlight {

/// Linear in the cosine between the rows of a table, and normalised.
class TabulatedPhase : public PhaseFunction {
public:
    explicit TabulatedPhase(const Curve& by_angle) : values_(by_angle.y.rbegin(), by_angle.y.rend()) {
        std::vector<double> cosines;
        std::vector<double> cumulative{0};
        for (auto angle = by_angle.x.rbegin(); angle != by_angle.x.rend(); ++angle) {
            cosines.push_back(std::cos(radians(*angle)));
        }
        for (std::size_t i = 1; i < cosines.size(); ++i) {
            const double ring = pi * (values_[i - 1] + values_[i]) * (cosines[i] - cosines[i - 1]);
            cumulative.push_back(cumulative.back() + ring);
            const double a = cosines[i - 1];
            const double b = cosines[i];
            mean_cosine_ += pi / 3 * (b - a) * (values_[i - 1] * (2 * a + b) + values_[i] * (a + 2 * b));
        }
        const double total = cumulative.back();
        mean_cosine_ /= total;
        for (double& value : values_) value /= total;
        for (double& sum : cumulative) sum /= total;
        cosines_ = decltype(cosines_)(std::move(cosines));
        cumulative_ = decltype(cumulative_)(std::move(cumulative));
    }

    double density(double cosine) const override {
        const std::size_t i = cosines_.interval_of(cosine);
        const double share = cosines_.share_in(i, cosine);
        return (1 - share) * values_[i] + share * values_[i + 1];
    }

    double sample(Random& random) const override {
        const double u = random.uniform();
        const std::size_t i = cumulative_.interval_of(u);
        const double v = cumulative_.share_in(i, u);
        // The root of the quadratic that a linear density's cumulative distribution is.
        const double a = values_[i];
        const double b = values_[i + 1];
        const double t = v > 0 ? v * (a + b) / (a + std::sqrt(std::lerp(a * a, b * b, v))) : 0;
        return std::lerp(cosines_[i], cosines_[i + 1], t);
    }

    double mean_cosine() const override { return mean_cosine_; }
    std::size_t bytes() const override {
        return cosines_.bytes() + cumulative_.bytes() + values_.size() * sizeof(double);
    }

protected:
    /// Nearly linear in the angle.
    static double by_angle_of(double cosine) {
        return 0.5 + 0.35 * (std::sqrt(std::max(1 + cosine, 0.0)) - std::sqrt(std::max(1 - cosine, 0.0)));
    }

    IndexedNodes<by_angle_of> cosines_;

private:
    static double as_it_is(double share) { return share; }

    double mean_cosine_ = 0;
    std::vector<double> values_;
    IndexedNodes<as_it_is> cumulative_;
};

}  // namespace airlight
