#include "realtime/left_out.hpp"

#include <algorithm>

#include <fmt/ranges.h>

#include "realtime/air_formulas.hpp"
#include "realtime/cloud_inputs.hpp"
#include "realtime/probe_grid.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

constexpr const char* try_high = "realtime.quality = \"high\"";

// Vertical optical depths, beyond which a method is wrong by tens of percent.
constexpr double densest_isotropic_air = 1.5;
constexpr double densest_directional_air = 40;
constexpr double thickest_plain_fog = 2;
constexpr double thickest_probed_fog = 8;

bool has_lamps(const Scene& scene) {
    return std::ranges::any_of(scene.lights, [](const LightSource& light) {
        return light.type != LightSource::Type::directional && !is_zero(light.intensity);
    });
}

double vertical_scattering_depth(const Scene& scene) {
    std::vector<double> depths(channel_names(scene.spectrum).size());
    for (const Constituent& one : scene.atmosphere.constituents) {
        const double column = column_toward_sun(one.density, scene, {.altitude = 0, .mu_sun = 1});
        const std::vector<double> per_km = channel_values(one.scattering_per_km, Quantity::coefficient, scene.spectrum);
        for (std::size_t c = 0; c < depths.size(); ++c) depths[c] += column * per_km[c];
    }
    return std::ranges::max(depths);
}

void warn_of_thick_media(const Scene& scene, std::vector<std::string>& warnings) {
    if (scene.render.max_order.value_or(2) < 2) return;
    const RealtimeSettings& settings = scene.realtime;
    const bool high = draws_high(settings);
    const double air = is_simple_sky(settings) ? 0 : vertical_scattering_depth(scene);
    if (air > (high ? densest_directional_air : densest_isotropic_air)) {
        const bool baked = settings.sky == RealtimeSettings::Sky::precomputed;
        warnings.push_back(fmt::format(
            "air with a scattering optical depth of {:.3g} is too dense for this sky's multiple scattering. {} helps",
            air, high ? "Raising realtime.directional_sweeps" : (baked ? "Raising realtime.orders" : try_high)));
    }
    const double fog = has_fog(scene) ? vertical_fog_depth(scene) : 0;
    if (fog > (high ? thickest_probed_fog : thickest_plain_fog)) {
        warnings.push_back(
            fmt::format("fog with an optical depth of {:.3g} is too thick for this sky's multiple scattering. {} helps",
                        fog, high ? "Raising realtime.light_probe_sweeps and realtime.light_probes" : try_high));
    }
}

bool is_eclipsed(const Scene& scene, const Vec3& eye) {
    for (const Sun& sun : suns_of(scene)) {
        for (const LightSource& light : scene.lights) {
            const Vec3 offset = to_vec3(light.position_m) - eye;
            if (light.type != LightSource::Type::sphere || is_zero(sun.irradiance) || length(offset) == 0) continue;
            const double gap = angle_between(offset, direction_from_angles(sun.elevation_deg, sun.azimuth_deg));
            const double size = std::asin(std::min(light.radius_m / length(offset), 1.0));
            const double sun_size = radians(sun.angular_diameter_deg) / 2;
            if (gap < size + sun_size && size > 0.1 * sun_size) return true;
        }
    }
    return false;
}

}  // namespace

std::vector<std::string> left_out_by_gpu(const Scene& scene) {
    const RealtimeSettings& settings = scene.realtime;
    std::vector<std::string_view> parts;
    if (scene.render.polarisation)
        parts.emplace_back(scene.camera.polariser ? "polarisation and the camera's polariser" : "polarisation");
    if (scene.render.refraction) parts.emplace_back("refraction");
    const std::vector<const Clouds*> layers = marched_layers(scene);
    if (layers.size() > 1 &&
        std::ranges::any_of(layers, [](const Clouds* layer) { return layer->shape != Clouds::Shape::uniform; }))
        parts.emplace_back("the pattern of light and shade that layers of cloud give each other");
    if (has_lamps(scene) && has_clouds(scene) && !is_simple_sky(settings))
        parts.emplace_back("the lamps' light on clouds");
    if (has_lamps(scene) && !scene.meshes.empty()) parts.emplace_back("the shadows that lamps cast");
    std::vector<std::string> warnings;
    if (!parts.empty()) warnings.push_back(fmt::format("the real-time path leaves out {}", fmt::join(parts, ", and ")));
    if (has_clouds(scene) && is_simple_sky(settings))
        warnings.emplace_back("a dome or a skybox is drawn without the clouds");
    if (has_lamps(scene) && !scene.atmosphere.constituents.empty() && !draws_high(settings) && !is_simple_sky(settings))
        warnings.push_back(
            fmt::format("this sky leaves out the lamplight that the air scatters. {} draws it", try_high));
    if (settings.sky == RealtimeSettings::Sky::precomputed && !scene.meshes.empty())
        warnings.emplace_back("the precomputed sky has no shadows in the air. realtime.sky = \"luts\" draws them");
    warn_of_thick_media(scene, warnings);
    return warnings;
}

std::vector<std::string> left_out_from(const Viewpoint& viewpoint, const Scene& scene, Assets& assets) {
    std::vector<std::string> warnings = viewpoint.warnings;
    if (is_eclipsed(scene, viewpoint.position)) {
        warnings.emplace_back(
            "a sphere eclipses the sun, but spheres cast no shadows in the real-time path, so this is daylight. "
            "Lower sun.irradiance, or use --method reference");
    }
    const Vec3 from_centre = viewpoint.position + Vec3{0, 0, scene.planet.radius_km * metres_per_km};
    if (assets.is_under_roof(viewpoint.position, normalize(from_centre))) {
        warnings.push_back(
            "the view is from under a roof or in a closed room, " +
            (draws_high(scene.realtime)
                 ? std::string("where light leaks through thin walls. More realtime.light_probes help")
                 : fmt::format("which this sky lights as if it were open. {} keeps most of that light out", try_high)));
    }
    if (marches_clouds(scene) && !draws_high(scene.realtime) && viewpoint.march_share > 0) {
        warnings.push_back(fmt::format(
            "this sky lights all clouds as if they were under the camera. {} gives each its own sun", try_high));
    }
    return warnings;
}

}  // namespace airlight
