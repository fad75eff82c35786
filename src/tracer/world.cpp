#include "tracer/world.hpp"

#include <limits>

#include "scene/contents.hpp"
#include "tracer/lights/image_light.hpp"
#include "tracer/lights/sun_light.hpp"
#include "tracer/lights/uniform_light.hpp"
#include "tracer/media/atmosphere_medium.hpp"
#include "tracer/media/cloud_medium.hpp"
#include "tracer/media/height_fog.hpp"
#include "tracer/sky_cache.hpp"

namespace airlight {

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
    for (const Sun& sun : suns_of(scene)) {
        if (!is_zero(sun.irradiance)) lights.push_back(std::make_unique<SunLight>(sun, bands));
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
