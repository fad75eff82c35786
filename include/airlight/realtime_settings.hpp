#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <string>
#include <vector>

/// The `[realtime]` table of a scene: what only the GPU renderer reads.
namespace airlight {

/// The parameters of the fog models that games use.
struct FogModel {
    enum class Weather { clear, rain, fog };
    enum class Variant { full, phone };

    std::array<double, 3> colour{};
    double brightness = 0;
    double start_m = 0;
    double end_m = 0;
    double density_per_m = 0;
    double density_per_km = 0;
    double ramp_km = 0;
    double intensity = 0;
    double desaturation = 0;
    std::array<double, 3> high_colour{};
    double high_altitude_km = 0;
    double falloff_per_km = 0;
    std::array<double, 3> glow_colour{};
    double glow_strength = 0;
    double glow_power = 0;
    Weather weather{};
    Variant variant{};
};

struct Dome {
    enum class Disc { drawn, hidden };

    std::array<double, 3> horizon_colour{};
    std::array<double, 3> zenith_colour{};
    std::array<double, 3> glow_colour{};
    double brightness = 0;
    double exponent = 0;
    double glow_strength = 0;
    double glow_power = 0;
    Disc disc{};
};

struct Skybox {
    std::filesystem::path file;
    double azimuth_deg = 0;
    std::array<double, 3> tint{};
    double intensity = 0;
};

/// A function that fills a table, or one of Shadertoy's buffers.
/// What a look-up table should hold: nothing that is known, the transmittance along a ray, the mean of diffuse radiance
/// over the sphere, the sky's irradiance on a level surface, or the air's radiance along a ray.
enum class TableContent { nothing, transmittance, multiple_scattering, irradiance, radiance };

/// By name, the numbers of each uniform. The members of a struct have names such as "air.height".
using UniformValues = std::map<std::string, std::vector<double>>;

struct ShaderPass {
    std::string name;
    std::filesystem::path file;  ///< Empty for the sky's own
    std::array<int, 2> size{};   ///< Zeros for the image's
    int slices = 0;
    std::array<std::string, 4> channels;  ///< The passes that are Shadertoy's iChannel0 to iChannel3
    TableContent holds{};
    bool per_sun = false;
};

/// A sky in the user's own GLSL or HLSL.
struct UserShader {
    std::filesystem::path file;
    std::filesystem::path common;
    std::string defines;
    std::array<std::string, 4> channels;
    int frames = 0;
    double time_s = 0;
    std::vector<ShaderPass> passes;
    UniformValues uniforms;
    std::vector<std::filesystem::path> include_path;
};

struct CloudSettings {
    int downscale = 0;
    double step_scale = 0;
    double step_growth_km = 0;
    int max_steps = 0;
    int shadow_steps = 0;
    int air_steps = 0;
    int light_steps = 0;
    int light_sweeps = 0;
    double history = 0;
    double spread = 0;
    double forward_gain = 0;
    double leak_km = 0;
    double open_below = 0;
};

struct RealtimeSettings {
    enum class Sky { luts, precomputed, dome, skybox, shader };
    enum class Quality { standard, low, high };
    enum class Colour { rgb, three_wavelengths };
    enum class Mapping { horizon, linear };
    enum class BakedSun { moving, fixed };
    enum class Aerial { volume, linear, exponential, exponential_squared, artistic, none };
    enum class Format { half, single };
    enum class Filter { root, linear };

    Sky sky{};
    Quality quality{};
    Aerial aerial{};
    Format table_format{};
    std::array<int, 2> transmittance_size{};
    int transmittance_steps = 0;
    std::array<int, 2> multiple_scattering_size{};
    int multiple_scattering_directions = 0;
    int multiple_scattering_steps = 0;
    double multiple_scattering_factor = 0;
    Filter multiple_scattering_filter{};
    int ground_light_size = 0;
    std::array<int, 2> sky_view_size{};
    std::array<int, 3> aerial_size{};
    double aerial_range_km = 0;
    int aerial_steps = 0;
    int sky_light_directions = 0;
    int min_steps = 0;
    int max_steps = 0;
    double max_steps_distance_km = 0;
    int pixel_samples = 0;
    int edge_samples = 0;
    int mesh_samples = 0;
    int transparent_layers = 0;
    int shadow_size = 0;
    int shaft_steps = 0;
    int fog_steps = 0;
    int lamp_steps = 0;
    FogModel fog;
    Colour colour{};
    Mapping sky_view_mapping{};
    std::array<int, 2> directional_size{};
    std::array<int, 2> directional_directions{};
    int directional_steps = 0;
    int directional_sweeps = 0;
    int orders = 0;
    BakedSun baked_sun{};
    std::filesystem::path baked;
    int sky_light_size = 0;
    Dome dome;
    Skybox skybox;
    CloudSettings clouds;
    UserShader shader;
    std::array<int, 2> light_probes{};
    std::array<int, 2> light_probe_directions{};
    int light_probe_sweeps = 0;
};

}  // namespace airlight
