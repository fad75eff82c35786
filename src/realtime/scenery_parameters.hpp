#pragma once

#include "realtime/parameters.hpp"

/// The twins of the structs in shaders/scenery_parameters.glsl.
namespace airlight::shader {

using Float4 = std::array<float, 4>;
using Matrix3 = std::array<Float4, 3>;  ///< Columns, each padded

inline constexpr int cascade_count = 3;

struct Sheet {
    std::int32_t first = 0;
    std::int32_t width = 0;
    std::int32_t height = 0;
    std::int32_t sampling =
        0;  ///< Two bits for the wrap along each axis, one for nearest texels, and eight for the cutoff
};

/// A material. The shaders keep this name, and Sheet for a texture, since users' edited copies rely on them.
struct Finish {
    Float3 albedo{};
    float opacity = 0;
    Float3 emission{};
    float roughness = 0;
    Sheet colour_map;
    Sheet emission_map;
    float metallic = 0;
    Float3 padding{};
};

struct Instance {
    std::array<Float4, 4> to_camera{};
    std::int32_t finish = 0;
    Float3 padding{};
};

struct Attributes {
    Float3 normal{};
    Float2 uv{};
    std::array<std::uint8_t, 4> colour{255, 255, 255, 255};
};

struct Lamp {
    Float3 position{};
    float radius = 0;
    Float3 intensity{};
    float volumetric_scale = 0;
    Float3 axis{};
    float outer_haversine = 2;
    float inner_haversine = 1.5;
    Float3 padding{};
};

struct HeightFog {
    Matrix3 to_cylinder{};
    Float3 foot{};
    float curvature = 0;
    Float3 extinction{};
    float base = 0;
    Float3 albedo{};
    float scale_height = 1;
    Shape phase;
    float radius = 0;
    float top = 0;
    float bottom = 0;
    float padding = 0;
};

struct FogModel {
    Float3 colour{};
    std::int32_t type = 0;
    Float3 glow{};
    float glow_power = 1;
    float start = 0;
    float end = 0;
    float density = 0;
    float intensity = 0;
    float desaturation = 0;
    Float3 padding{};
};

struct SimpleSky {
    Matrix3 colours{};
    Sheet map;
    Sheet small_map;
    float exponent = 1;
    float glow_power = 1;
    float azimuth = 0;
    float disc = 0;
};

struct ProbeGrid {
    Matrix3 to_grid{};
    Float3 origin{};
    float radius = 0;
    Float3 scale{};
    std::int32_t rings = 0;
    Float3 reach{};
    std::int32_t azimuths = 0;
    std::array<std::int32_t, 3> counts{};
    float padding = 0;
};

inline constexpr int aureole_points = 64;

struct Aureole {
    Float3 disc_share{1, 1, 1};
    float reach = 0;
    std::array<Float4, aureole_points> radiance{};
};

inline constexpr int unevenness_rows = 13;
inline constexpr int unevenness_columns = 24;

struct Scenery {
    SimpleSky simple;
    Matrix3 to_sun_space{};
    std::array<Float4, cascade_count> cascades{};
    Float2 shadow_depths{};
    std::int32_t lamp_count = 0;
    std::int32_t has_panes = 0;
    Matrix3 texel_weights{};
    Float3 uniform_environment{};
    std::int32_t shaft_steps = 0;
    HeightFog fog;
    FogModel model;
    std::int32_t fog_steps = 0;
    std::int32_t lamp_steps = 0;
    std::int32_t sky_light_side = 0;
    float padding = 0;
    ProbeGrid probes;
    Aureole aureole;
    Float3 captured_at{};
    std::int32_t is_uneven = 0;
    std::array<Float4, std::size_t{unevenness_rows} * unevenness_columns> unevenness{};
    std::array<std::int32_t, 2> first_light_cell{};
    Float2 more_padding{};
};

}  // namespace airlight::shader
