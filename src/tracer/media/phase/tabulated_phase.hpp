#pragma once

#include <cmath>
#include <vector>

#include "math/constants.hpp"
#include "math/interpolation.hpp"
#include "tracer/media/phase/phase_function.hpp"

namespace airlight {

/// Linear in the cosine between the rows of a table, and normalised.
class TabulatedPhase : public PhaseFunction {
public:
    explicit TabulatedPhase(const Curve& by_angle) : values_(by_angle.y.rbegin(), by_angle.y.rend()), cumulative_{0} {
        for (auto angle = by_angle.x.rbegin(); angle != by_angle.x.rend(); ++angle) {
            cosines_.push_back(std::cos(radians(*angle)));
        }
        for (std::size_t i = 1; i < cosines_.size(); ++i) {
            const double ring = pi * (values_[i - 1] + values_[i]) * (cosines_[i] - cosines_[i - 1]);
            cumulative_.push_back(cumulative_.back() + ring);
            const double a = cosines_[i - 1];
            const double b = cosines_[i];
            mean_cosine_ += pi / 3 * (b - a) * (values_[i - 1] * (2 * a + b) + values_[i] * (a + 2 * b));
        }
        const double total = cumulative_.back();
        mean_cosine_ /= total;
        for (double& value : values_) value /= total;
        for (double& sum : cumulative_) sum /= total;
    }

    double density(double cosine) const override { return interpolate(cosines_, values_, cosine); }

    double sample(Random& random) const override {
        const double u = random.uniform();
        const std::size_t i = find_interval(cumulative_, u);
        const double v = (u - cumulative_[i]) / (cumulative_[i + 1] - cumulative_[i]);
        // The root of the quadratic that a linear density's cumulative distribution is.
        const double a = values_[i];
        const double b = values_[i + 1];
        const double t = v > 0 ? v * (a + b) / (a + std::sqrt(std::lerp(a * a, b * b, v))) : 0;
        return std::lerp(cosines_[i], cosines_[i + 1], t);
    }

    double mean_cosine() const override { return mean_cosine_; }
    std::size_t bytes() const override { return 3 * cosines_.capacity() * sizeof(double); }

protected:
    std::vector<double> cosines_;  ///< Ascending

private:
    double mean_cosine_ = 0;
    std::vector<double> values_;
    std::vector<double> cumulative_;
};

}  // namespace airlight
