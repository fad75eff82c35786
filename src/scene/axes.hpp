#pragma once

#include <array>

#include "airlight/scene.hpp"
#include "math/vec3.hpp"

/// Between east, north and up, in which airlight works, and the axes of a user's engine.
namespace airlight {

/// A change of axes that only swaps and negates them, and so rounds nothing.
struct AxisOrder {
    std::array<std::size_t, 3> source;  ///< For the engine's x, y and z: 0 for east, 1 for north and 2 for up
    std::array<double, 3> sign;

    /// Adding 0 turns a −0 into 0.
    std::array<double, 3> to_engine(const std::array<double, 3>& vector) const {
        std::array<double, 3> result{};
        for (std::size_t i = 0; i < 3; ++i) result[i] = sign[i] * vector[source[i]] + 0.0;
        return result;
    }
    std::array<double, 3> from_engine(const std::array<double, 3>& vector) const {
        std::array<double, 3> result{};
        for (std::size_t i = 0; i < 3; ++i) result[source[i]] = sign[i] * vector[i] + 0.0;
        return result;
    }
    Vec3 to_engine(const Vec3& vector) const { return to_vec3(to_engine(std::array{vector.x, vector.y, vector.z})); }
};

inline AxisOrder order_of(Axes axes) {
    constexpr std::array<AxisOrder, 4> orders = {
        {{{0, 1, 2}, {1, 1, 1}}, {{0, 2, 1}, {1, 1, -1}}, {{0, 2, 1}, {1, 1, 1}}, {{1, 0, 2}, {1, 1, 1}}}};
    return orders.at(static_cast<std::size_t>(axes));
}

}  // namespace airlight
