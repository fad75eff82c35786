#pragma once

#include <array>
#include <cstdint>

/// The twins of the structs in shaders/parameters.glsl, which says what each field means. Padding is spelt out, so
/// that two blocks with the same values have the same bytes.
namespace airlight::shader {

using Float2 = std::array<float, 2>;
using Float3 = std::array<float, 3>;

struct Shape {
    Float3 numbers{};
    std::int32_t type = 0;
    std::int32_t first_point = 0;
    std::int32_t point_count = 0;
    Float2 padding{};
};

struct Constituent {
    Float3 scattering{};
    float padding = 0;
    Float3 absorption{};
    float more_padding = 0;
    Shape density;
    Shape phase;
};

struct Atmosphere {
    Float2 radius{};
    float height = 0;
    float top = 0;
    std::array<Constituent, 64> constituents{};
    std::array<float, 112> rows{};
    std::int32_t row_count = 0;
    std::int32_t first_cut = 0;
    std::int32_t last_cut = 0;
    std::int32_t padding = 0;
};

struct Lighting {
    Float3 sun{};
    float sun_sine = 0;
    Float3 environment{};
    float limb_darkening = 0;
    Float3 ground_albedo{};
    float multiple_scattering_factor = 0;
    std::int32_t max_order = 0;
    std::int32_t linear_diffuse = 0;
    float sun_in_air = 0;
    float environment_in_air = 0;
    float fixed_sun = 0;
    std::int32_t half_floats = 0;
    Float2 padding{};
};

/// In HLSL a struct fills whole registers, so the shaders leave 16 bytes for each of these two.
struct StepRule {
    float least = 0;
    float most = 0;
    float full_length = 0;
    float padding = 0;
};

struct Viewer {
    float altitude = 0;
    float mu_sun = 0;
    Float2 padding{};
};

struct Camera {
    Float3 position_high{};
    std::int32_t projection = 0;
    Float3 position_low{};
    float pixel_angle = 0;
    Float3 forward_high{};
    float half_width = 0;
    Float3 forward_low{};
    float half_height = 0;
    Float3 right{};
    float width = 0;
    Float3 up{};
    float height = 0;
    Float3 sun_direction{};
    float padding = 0;
};

}  // namespace airlight::shader
