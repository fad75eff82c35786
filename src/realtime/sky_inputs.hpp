#pragma once

#include <cstddef>
#include <vector>

#include "airlight/scene.hpp"
#include "realtime/parameters.hpp"

namespace airlight {

/// Shaders carry three channels. A scene with more is drawn once for each three.
inline constexpr std::size_t shader_channels = 3;

/// A scene's atmosphere and light as the shaders take them, for the three channels from `first`.
struct SkyInputs {
    SkyInputs(const Scene& scene, std::size_t first);

    /// Three values of a spectrum, with zeros beyond the scene's last channel.
    static std::array<double, shader_channels> three(const std::vector<double>& values, std::size_t first);

    shader::Atmosphere atmosphere;
    int constituent_count;
    std::vector<shader::Float2> curve_points;
    shader::Lighting lighting;
    std::array<double, shader_channels> light_unit{};  ///< What a radiance of 1 in the shaders stands for

private:
    shader::Shape density_shape(const Density& density);
    shader::Shape phase_shape(const Phase& phase);
    shader::Shape curve_shape(int type, const Curve& curve, double scale);
};

}  // namespace airlight
