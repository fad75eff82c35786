#pragma once

#include <span>

#include "causes/hypothesis.hpp"

namespace airlight {

/// The loss grows as the size of an error up to about this, and then as its logarithm. So a theory that fits most of
/// the picture closely beats one that fits all of it roughly.
inline constexpr float loss_knee = 0.25F;

inline Packet softened(const Packet& error, const Packet& noise) { return sqrt(error * error + noise * noise); }
inline Packet loss_of(const Packet& size) { return loss_knee * log(1 + size * (1 / loss_knee)); }

/// How the predicted logarithms change with one step of one value, and how many steps the value may go each way.
struct Slope {
    const Hypothesis* hypothesis;
    std::size_t value;
    std::array<double, 2> room;
    Plane change;
};

struct Regression {
    std::vector<double> steps;  ///< For each slope
    Plane left;                 ///< The error after them
};

/// The steps that leave the least weighted loss, by iteratively reweighted least squares.
Regression robust_regression(std::span<const Slope* const> slopes, const Plane& error, const Plane& noise,
                             const Plane& weight, int reweightings);

}  // namespace airlight
