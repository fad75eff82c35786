#pragma once

#include "realtime/parameters.hpp"

/// The twins of what shaders/cloud_parameters.glsl declares, which says what each field means.
namespace airlight::shader {

inline constexpr int cloud_mean_count = 16;
inline constexpr double cloud_slice_cosine = 0.03;
inline constexpr double cloud_slice_step = 0.6;
inline constexpr int cloud_planes = 5;
inline constexpr int most_cloud_layers = 32;
inline constexpr float no_other_layer = 1e30F;
inline constexpr int neighbour_suns = 128;
inline constexpr int neighbour_rows = 7;

struct Clouds {
    Float3 extinction{};
    float bottom = 0;
    Float3 albedo{};
    float thickness = 0;
    Float2 width{};
    float asymmetry = 0;
    std::int32_t tiled = 0;
    Shape phase;
    Float3 sun_direction{};
    float sun_cosine = 0;
    std::array<std::int32_t, 3> cells{};
    float cell_size = 0;
    float spread = 0;
    float leak = 0;
    float open_below = 0;
    float step = 0;
    float step_growth = 0;
    std::int32_t max_steps = 0;
    std::int32_t shadow_steps = 0;
    std::int32_t air_steps = 0;
    std::int32_t light_steps = 0;
    float forward_gain = 0;
    std::int32_t slices = 1;
    float first_slice = 0;
    Float2 zone{-no_other_layer, no_other_layer};
    Float2 padding{};
};

}  // namespace airlight::shader
