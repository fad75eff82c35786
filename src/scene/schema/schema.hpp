#pragma once

#include "scene/schema/keys.hpp"

/// What the files that declare the scene's keys have in common.
namespace airlight {

inline constexpr Range unit_range{0, 1};
inline constexpr Range elevation_range{-90, 90};
inline constexpr Range turn_range{-720, 720};
inline constexpr Range position_range_m{-1e13, 1e13};
inline constexpr Range length_range_km{1e-7, 1e9};
inline constexpr Range coefficient_range_per_km{0, 1e9};
inline constexpr Range light_range{0, 1e15};

inline Spectrum constant_spectrum(double value) { return {.form = Spectrum::Form::constant, .value = value}; }

struct SphereCoefficients {
    Spectrum extinction_per_km;
    Spectrum scattering_per_km;
    Spectrum absorption_per_km;
    Spectrum albedo;
};

void declare_phase(Keys& keys, Phase& phase, Phase::Type fallback);
void declare_sun(Keys& keys, Sun& sun);
void declare_environment(Keys& keys, Environment& environment);
void declare_light(Keys& keys, LightSource& light);
void declare_mesh(Keys& keys, Mesh& mesh);
void declare_fog(Keys& keys, Fog& fog);
/// `[clouds]`, or any number of `[[clouds]]`.
void declare_cloud_layers(Keys& keys, Scene& scene);
void declare_cloud_settings(Keys& keys, CloudSettings& settings, const Clouds& clouds, bool high);
void declare_motion(Keys& keys, Motion& motion);
void declare_fog_model(Keys& keys, RealtimeSettings& settings, const Sun& sun);
void declare_atmosphere(Keys& keys, Atmosphere& atmosphere);
void declare_haze(Keys& keys, Atmosphere& atmosphere);
void declare_sun_by_clock(Keys& keys, Sun& sun);
/// The key `direction`, which stands for the two angles of its table.
void declare_direction(Keys& keys, std::string_view description, double& elevation_deg, double& azimuth_deg);
void declare_camera_conventions(Keys& keys, Camera& camera);
void declare_per_metre(Keys& keys, std::string_view name, std::string_view per_km_name, Spectrum& per_km);
/// Gives the position of the planet's top, by which the second moves the rest of the scene.
void declare_planet_placement(Keys& keys, const Planet& planet, std::array<double, 3>& top_m);
void move_to_planet_top(Keys& keys, Scene& scene, const std::array<double, 3>& top_m);
/// Moves the planet's surface down, and leaves everything else where it is.
void lower_ground(Keys& keys, Scene& scene, double depth_m);
/// The key `spheres_per_cm3`, which gives the coefficients for each km from a `mie` phase function, if it is there.
std::optional<SphereCoefficients> declare_sphere_count(Keys& keys, const Phase& phase,
                                                       std::initializer_list<std::string_view> replaced);
void declare_shader(Keys& keys, UserShader& shader, bool in_use);
void declare_realtime(Keys& keys, RealtimeSettings& settings, const Scene& scene);

}  // namespace airlight
