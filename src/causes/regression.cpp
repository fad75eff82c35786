#include "causes/regression.hpp"

#include <algorithm>

#include "math/least_squares.hpp"

namespace airlight {
namespace {

using Matrix = std::vector<std::vector<double>>;

/// Marquardt's, for values that trade against each other.
constexpr double damping = 1e-4;

/// A value that would leave its room is held at the edge, and the others are solved for again.
std::vector<double> solve_within(Matrix matrix, std::vector<double> sums, std::span<const Slope* const> slopes) {
    const std::size_t count = sums.size();
    while (true) {
        std::vector<double> steps = solve_normal_equations(matrix, sums);
        std::size_t worst = count;
        double least_share = 1;
        for (std::size_t i = 0; i < count; ++i) {
            const double held = std::clamp(steps[i], slopes[i]->room[0], slopes[i]->room[1]);
            if (!(std::abs(held - steps[i]) > 1e-4 && held / steps[i] < least_share)) continue;
            worst = i;
            least_share = held / steps[i];
        }
        if (worst == count) return steps;
        for (std::size_t i = 0; i < count; ++i) {
            sums[i] -= matrix[i][worst] * least_share * steps[worst];
            matrix[i][worst] = matrix[worst][i] = 0;
        }
        matrix[worst][worst] = 1;
        sums[worst] = least_share * steps[worst];
    }
}

}  // namespace

Regression robust_regression(std::span<const Slope* const> slopes, const Plane& error, const Plane& noise,
                             const Plane& weight, int reweightings) {
    const std::size_t count = slopes.size();
    Regression result{std::vector<double>(count), error};
    const auto dot = [](const Plane& a, const Plane& b) { return Plane::sum_of(std::multiplies<>(), a, b); };
    for (int round = 0; round < reweightings && count > 0; ++round) {
        const auto reweigh = [](const Packet& left, const Packet& spread, const Packet& given) {
            const Packet size = softened(left, spread);
            return ratio(given, size * (loss_knee + size));
        };
        const Plane robust = Plane::of(reweigh, result.left, noise, weight);
        Matrix matrix(count, std::vector<double>(count));
        std::vector<double> sums(count);
        for (std::size_t i = 0; i < count; ++i) {
            const Plane weighted = Plane::of(std::multiplies<>(), robust, slopes[i]->change);
            for (std::size_t j = 0; j <= i; ++j) matrix[i][j] = matrix[j][i] = dot(weighted, slopes[j]->change);
            matrix[i][i] *= 1 + damping;
            sums[i] = dot(weighted, error);
        }
        result.steps = solve_within(matrix, sums, slopes);
        result.left = error;
        for (std::size_t i = 0; i < count; ++i)
            result.left.add(slopes[i]->change, static_cast<float>(-result.steps[i]));
    }
    return result;
}

}  // namespace airlight
