#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "airlight/realtime_settings.hpp"

/// A scene is plain data that mirrors the scene file, whose keys docs/reference/scene-keys.md describes. Get one from
/// load_scene or parse_scene, which fill in the defaults and check every value. The renderers trust what they are
/// given, so pass a scene that you have changed through `checked`. Its vectors are east, north and up, whatever its
/// file's axes are.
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

/// Spheres of many sizes, with Hansen and Travis's (1974) effective radius and variance.
struct Spheres {
    enum class Distribution { gamma, lognormal };

    Distribution distribution{};
    double effective_radius_um = 0;
    double effective_variance = 0;
    Spectrum refractive_index;
    Spectrum absorption_index;
};

struct Phase {
    enum class Type {
        rayleigh,
        isotropic,
        henyey_greenstein,
        cornette_shanks,
        double_henyey_greenstein,
        table,
        legendre,
        schlick,
        mie,
        formula  ///< Any other, by name
    };

    Type type{};
    double depolarisation = 0;
    double g = 0;
    double g2 = 0;
    double weight = 0;
    Curve table;                              ///< By scattering angle in degrees, at any scale
    std::vector<double> coefficients;         ///< Of the Legendre polynomials from degree 0, at any scale
    double k = 0;                             ///< Schlick's asymmetry
    std::optional<Spectrum> g_by_wavelength;  ///< In place of g, which is then its value at 550 nm
    /// If there are any, the table's values are one run over its angles for each of these.
    std::vector<double> wavelengths_nm;
    Spheres spheres;
    std::string formula;                       ///< Its name as a scene's `phase.type`, such as "draine"
    std::map<std::string, double> parameters;  ///< Its keys other than g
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
    Spectrum refractivity;  ///< n − 1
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
    double volumetric_scale = 0;
};

struct Environment {
    Spectrum radiance;
    std::filesystem::path image;
    double image_scale = 0;
    double azimuth_deg = 0;
    double volumetric_scale = 0;
};

/// A light besides the sun.
struct LightSource {
    enum class Type { point, spot, sphere, directional };

    Type type{};
    std::string name;
    std::array<double, 3> position_m{};
    Spectrum intensity;
    double radius_m = 0;
    double elevation_deg = 0;
    double azimuth_deg = 0;
    double cone_deg = 0;
    double inner_cone_deg = 0;
    double volumetric_scale = 0;
    Sun directional;  ///< All that counts, if that is the type
};

struct Fog {
    enum class Shape { flat, round };

    Spectrum extinction_per_km;
    Spectrum albedo;
    double base_m = 0;
    double scale_height_m = 0;
    double top_m = 0;
    double radius_km = 0;
    Phase phase;
    Shape shape{};
};

struct Clouds {
    enum class Shape { none, uniform, noise, grid };
    enum class Type { cumulus, stratus };
    enum class Up { z, y };
    enum class Repeat { once, tiled };

    Shape shape{};
    double bottom_km = 0;
    double thickness_km = 0;
    Spectrum extinction_per_km;
    Spectrum albedo;
    Phase phase;
    std::array<double, 2> position_m{};
    std::array<double, 2> wind_m_per_s{};
    double time_s = 0;

    double coverage = 0;
    Type type{};
    std::vector<double> profile;
    std::filesystem::path weather_map;
    double tile_km = 0;
    double feature_km = 0;
    double detail = 0;
    int seed = 0;
    std::array<int, 2> voxels{};

    std::filesystem::path file;
    std::string grid_name;
    Up up{};
    double width_km = 0;
    Repeat repeat{};
};

/// What moves from one frame of a sequence to the next, besides the clouds.
struct Motion {
    double frames_per_s = 0;
    std::array<double, 3> camera_m_per_s{};
    std::array<double, 2> camera_deg_per_s{};  ///< Elevation and azimuth
    std::array<double, 2> sun_deg_per_s{};
};

struct Material {
    enum class Type { file, diffuse, ggx };

    Type type{};
    Spectrum albedo;
    std::filesystem::path texture;
    Spectrum emission;
    double opacity = 0;
    double roughness = 0;
    double metallic = 0;
};

struct Placement {
    std::array<double, 3> position_m{};
    double azimuth_deg = 0;
    double elevation_deg = 0;
    double roll_deg = 0;
    double scale = 0;
};

struct Mesh {
    enum class Type { file, heightmap, terrain, box, sheet };
    enum class Up { y, z };
    enum class Values { automatic, fractions, stored };
    enum class SampleType {
        automatic,
        uint8,
        uint16,
        int16,
        float32,
        uint16_big_endian,
        int16_big_endian,
        float32_big_endian
    };

    Type type{};
    std::string name;
    std::filesystem::path file;
    Up up{};
    double unit_m = 0;
    std::array<double, 3> size_m{};
    int resolution = 0;
    double feature_m = 0;
    int seed = 0;
    Material material;
    Placement placement;
    std::vector<Placement> instances;

    Values values{};
    int stride = 1;
    std::vector<double> no_data;
    SampleType sample_type{};
    int columns = 0;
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
    double exposure_stops = 0;
    bool polariser = false;
    double polariser_deg = 0;
};

struct Probe {
    std::string name;
    std::array<double, 3> position_m{};
    double elevation_deg = 0;
    double azimuth_deg = 0;
    double reach_m = 0;
};

struct Transport {
    enum class Sky { volume, cached };
    enum class Wavelengths { mis, hero, single };
    enum class Lamps { equi_angular, distance };

    std::optional<int> max_order;
    double majorant_scale = 0;
    std::vector<std::string> layers;
    int layer_orders = 0;
    Sky sky{};
    std::array<int, 2> sky_cache_size{};
    int sky_cache_samples = 0;
    Wavelengths wavelength_sampling{};
    Lamps lamp_sampling{};
    bool polarisation = false;
    bool refraction = false;
};

struct Validation {
    enum class Edges { compared, ignored };

    double tolerance = 0;
    double drift = 0;
    Edges edges{};
    int shrink = 0;
    double reference_error = 0;
    int reference_samples = 0;
    std::string reference;
    std::vector<std::string> ignore;  ///< Names of regions
    double high_error = 0;
    double mean_error = 0;
};

/// The axes in which a scene's file, and a user's shader, give vectors.
enum class Axes { z_up, y_up, unity, unreal };

struct Scene {
    Channels spectrum;
    Transport render;
    Planet planet;
    Sun sun;
    Environment environment;
    Atmosphere atmosphere;
    Fog fog;
    std::vector<LightSource> lights;
    std::vector<Mesh> meshes;
    Camera camera;
    std::vector<Probe> probes;
    RealtimeSettings realtime;
    Validation validate;
    Clouds clouds;
    Motion motion;
    Axes axes{};
    std::vector<Clouds> more_clouds;             ///< Any layers after the first
    std::vector<std::string> warnings;           ///< What was assumed in reading its tables. They are not written out
    std::vector<std::filesystem::path> sources;  ///< Its own file and those tables. Nor are these
};

/// Reads a scene file. Each override is KEY=VALUE, as for `--set`.
Scene load_scene(const std::filesystem::path& file, const std::vector<std::string>& overrides = {});

/// The text of a scene file, or the scene in the header of an EXR.
std::string read_scene_text(const std::filesystem::path& file);

/// Writes what `to_toml` gives for the file's folder, whole or not at all.
void write_scene(const Scene& scene, const std::filesystem::path& file);

/// Reads a scene from text. Messages name `file`, and paths in the scene are relative to its folder.
Scene parse_scene(std::string_view text, const std::vector<std::string>& overrides = {},
                  const std::filesystem::path& file = "scene");

/// The scene with every key and table written out. Meshes and images are named by their absolute paths.
std::string to_toml(const Scene& scene);

/// The same for a file in `folder`, from which it names them.
std::string to_toml(const Scene& scene, const std::filesystem::path& folder);

/// Every file that the scene was read from or names, with the buffers, materials and textures of its meshes.
std::vector<std::filesystem::path> input_files(const Scene& scene);

/// A copy of the scene, or an Error that names a value that a scene file could not hold.
Scene checked(const Scene& scene);

/// The scene as its motion and the wind leave it at a frame, counted from 0.
Scene scene_at_frame(const Scene& scene, int frame);

/// Sixteen hexadecimal digits that change with any of the scene's values.
std::string scene_hash(const Scene& scene);

/// Every scene key with its default, range and meaning, as Markdown.
std::string scene_key_reference();

}  // namespace airlight
