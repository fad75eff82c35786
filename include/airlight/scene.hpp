#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// A scene is plain data that mirrors the scene file, whose keys docs/scene-keys.md describes. Get one from load_scene
/// or parse_scene, which fill in the defaults and check every value. The renderers trust what they are given, so pass a
/// scene that you have changed through `checked`.
namespace airlight {

/// Points joined by straight lines, with x ascending.
struct Curve {
    std::vector<double> x;
    std::vector<double> y;
};

/// A quantity that depends on wavelength.
struct Spectrum {
    enum class Form { constant, rgb, table, builtin };

    Form form = Form::constant;
    double value = 0;                          ///< The constant, or a table's scale
    std::optional<std::array<double, 3>> rgb;  ///< The three values, or those that stand in for a table in rgb mode
    Curve table;                               ///< By wavelength in nm
    std::string builtin;                       ///< The name of a table that ships with airlight
};

struct Channels {
    enum class Mode { spectral, rgb };

    Mode mode{};
    std::vector<double> wavelengths_nm;  ///< If any are given, each is a channel and the mode is not used
};

struct Phase {
    enum class Type {
        rayleigh,
        isotropic,
        henyey_greenstein,
        cornette_shanks,
        double_henyey_greenstein,
        table,
        legendre
    };

    Type type{};
    double depolarisation = 0;
    double g = 0;
    double g2 = 0;
    double weight = 0;
    Curve table;                       ///< By scattering angle in degrees, at any scale
    std::vector<double> coefficients;  ///< Of the Legendre polynomials from degree 0, at any scale
};

struct Density {
    enum class Type { exponential, tent, constant, table };

    Type type{};
    double scale_height_km = 0;
    double center_km = 0;
    double half_width_km = 0;
    Curve table;  ///< By altitude in km
};

struct Constituent {
    std::string name;
    Spectrum scattering_per_km;
    Spectrum absorption_per_km;
    Phase phase;
    Density density;
};

struct Atmosphere {
    std::string preset;
    double height_km = 0;
    std::vector<Constituent> constituents;
};

struct Planet {
    double radius_km = 0;
    Spectrum albedo;
};

struct Sun {
    double elevation_deg = 0;
    double azimuth_deg = 0;
    double angular_diameter_deg = 0;
    double limb_darkening = 0;
    Spectrum irradiance;
};

struct Environment {
    Spectrum radiance;
};

struct Camera {
    enum class Projection { perspective, equirectangular, fisheye, orthographic };

    Projection projection{};
    std::array<double, 3> position_m{};
    double elevation_deg = 0;
    double azimuth_deg = 0;
    double roll_deg = 0;
    double fov_deg = 0;
    double width_m = 0;
    std::array<int, 2> resolution{};
};

struct Probe {
    std::string name;
    std::array<double, 3> position_m{};
    double elevation_deg = 0;
    double azimuth_deg = 0;
};

struct Transport {
    std::optional<int> max_order;
    double majorant_scale = 0;
};

struct RealtimeSettings {
    enum class Sky { luts };
    enum class Quality { standard, low };
    enum class Aerial { volume };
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
};

struct Validation {
    double tolerance = 0;
};

struct Scene {
    Channels spectrum;
    Transport render;
    Planet planet;
    Sun sun;
    Environment environment;
    Atmosphere atmosphere;
    Camera camera;
    std::vector<Probe> probes;
    RealtimeSettings realtime;
    Validation validate;
};

/// Reads a scene file. Each override is KEY=VALUE, as for `--set`.
Scene load_scene(const std::filesystem::path& file, const std::vector<std::string>& overrides = {});

/// Reads a scene from text. Messages name `file`, and paths in the scene are relative to its folder.
Scene parse_scene(std::string_view text, const std::vector<std::string>& overrides = {},
                  const std::filesystem::path& file = "scene");

/// The scene as a file that needs no other, with every key written out.
std::string to_toml(const Scene& scene);

/// A copy of the scene, or an Error that names a value that a scene file could not hold.
Scene checked(const Scene& scene);

/// Sixteen hexadecimal digits that change with any of the scene's values.
std::string scene_hash(const Scene& scene);

/// Every scene key with its default, range and meaning, as Markdown.
std::string scene_key_reference();

}  // namespace airlight
