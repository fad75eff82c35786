#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "airlight/scene.hpp"
#include "math/constants.hpp"

/// Questions about what a scene holds.
namespace airlight {

inline bool is_zero(const Spectrum& spectrum) {
    if (spectrum.rgb && spectrum.rgb != std::array<double, 3>{}) return false;
    return spectrum.form == Spectrum::Form::rgb || spectrum.value == 0;
}

inline bool has_fog(const Scene& scene) { return !is_zero(scene.fog.extinction_per_km); }

/// The first layer of cloud and any others, even those that are empty.
template <class AnyScene>
auto all_cloud_layers(AnyScene& scene) {
    std::vector layers = {&scene.clouds};
    for (auto& layer : scene.more_clouds) layers.push_back(&layer);
    return layers;
}

inline std::vector<const Clouds*> cloud_layers(const Scene& scene) {
    std::vector<const Clouds*> layers = all_cloud_layers(scene);
    std::erase_if(layers, [](const Clouds* layer) {
        return layer->shape == Clouds::Shape::none || is_zero(layer->extinction_per_km);
    });
    return layers;
}

inline bool has_clouds(const Scene& scene) { return !cloud_layers(scene).empty(); }

inline void remove_clouds(Scene& scene) {
    scene.clouds.shape = Clouds::Shape::none;
    scene.more_clouds.clear();
}

inline bool is_round(const Fog& fog) { return fog.shape == Fog::Shape::round; }

/// The z of the lowest ground within the fog's cylinder, in metres.
inline double fog_floor(const Scene& scene) {
    const double radius = scene.planet.radius_km * metres_per_km;
    const double from_axis = std::hypot(scene.camera.position_m[0], scene.camera.position_m[1]);
    const double reach = std::min(from_axis + scene.fog.radius_km * metres_per_km, radius);
    return -reach * reach / (radius + std::sqrt(radius * radius - reach * reach));
}

/// The least height in the fog's own measure: its z if it is flat, and its altitude if it is round.
inline double lowest_in_fog(const Scene& scene) { return is_round(scene.fog) ? 0 : fog_floor(scene); }

/// The sun and the directional lights, less any that are dark. If all are, the sun alone.
inline std::vector<Sun> suns_of(const Scene& scene) {
    std::vector<Sun> suns = {scene.sun};
    for (const LightSource& light : scene.lights) {
        if (light.type == LightSource::Type::directional) suns.push_back(light.directional);
    }
    std::erase_if(suns, [](const Sun& sun) { return is_zero(sun.irradiance); });
    return suns.empty() ? std::vector{scene.sun} : suns;
}

/// One that has no atmosphere, and no planet under it.
inline bool is_simple_sky(const RealtimeSettings& settings) {
    return settings.sky == RealtimeSettings::Sky::dome || settings.sky == RealtimeSettings::Sky::skybox;
}

inline bool draws_high(const RealtimeSettings& settings) {
    return settings.sky == RealtimeSettings::Sky::luts && settings.quality == RealtimeSettings::Quality::high;
}

inline bool uses_own_shader(const Scene& scene) { return scene.realtime.sky == RealtimeSettings::Sky::shader; }

inline bool uses_fog_model(const RealtimeSettings& settings) {
    return settings.aerial != RealtimeSettings::Aerial::volume && settings.aerial != RealtimeSettings::Aerial::none;
}

}  // namespace airlight
