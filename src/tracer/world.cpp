#include "tracer/world.hpp"

#include <cmath>
#include <limits>

#include "scene/camera.hpp"
#include "scene/contents.hpp"
#include "tracer/lights/image_light.hpp"
#include "tracer/lights/sky_cache.hpp"
#include "tracer/lights/sun_light.hpp"
#include "tracer/lights/uniform_light.hpp"
#include "tracer/media/atmosphere_medium.hpp"
#include "tracer/media/cloud_medium.hpp"
#include "tracer/media/height_fog.hpp"

namespace airlight {
namespace {

/// Of what a sun sheds on the air about the origin. Twilight fades by about e for each degree.
double rough_brightness(const Sun& sun, const Bands& bands) {
    return bands.tabulate(sun.irradiance, Quantity::light).front().largest() * sun.volumetric_scale *
           std::exp(std::min(sun.elevation_deg, 0.0));
}

}  // namespace

World::World(const Scene& scene, Estimator chosen)
    : estimator(chosen),
      wavelength_sampling(scene.render.wavelength_sampling),
      equi_angular(chosen == Estimator::fast && scene.render.lamp_sampling == Transport::Lamps::equi_angular),
      max_order(scene.render.max_order.value_or(std::numeric_limits<int>::max())),
      majorant_scale(scene.render.majorant_scale),
      globe(scene.planet.radius_km * metres_per_km),
      air_top(globe.excess_at(scene.atmosphere.height_km * metres_per_km)),
      bands(scene.spectrum),
      layers(scene.render),
      scenery(scene, bands) {
    double brightest = 0;
    for (const Sun& sun : suns_of(scene)) {
        if (is_zero(sun.irradiance)) continue;
        lights.push_back(std::make_unique<SunLight>(sun, bands));
        const double brightness = rough_brightness(sun, bands);
        if (estimator == Estimator::plain || brightness <= brightest) continue;
        brightest = brightness;
        key_light = lights.back().get();
        key_direction = direction_from_angles(sun.elevation_deg, sun.azimuth_deg);
    }
    if (!is_zero(scene.environment.radiance))
        lights.push_back(std::make_unique<UniformLight>(scene.environment, bands));
    if (!scene.environment.image.empty()) lights.push_back(std::make_unique<ImageLight>(scene.environment, bands));

    // Clouds come first, since the first medium says how far ahead the others need be looked at.
    if (has_clouds(scene)) media.push_back(std::make_unique<CloudMedium>(scene, bands, estimator));
    if (!scene.atmosphere.constituents.empty()) {
        if (scene.render.sky == Transport::Sky::cached) {
            cache_sky(scene, bands, lights);
        } else {
            media.push_back(std::make_unique<AtmosphereMedium>(scene, bands, estimator));
        }
    }
    if (has_fog(scene)) media.push_back(std::make_unique<HeightFog>(scene, bands));
    if (estimator == Estimator::fast && wavelength_sampling == Transport::Wavelengths::mis &&
        Guide::suits(scene, bands))
        guide = std::make_unique<Guide>(scene, bands);
}

}  // namespace airlight
