#include "tracer/world.hpp"

#include <algorithm>
#include <limits>

#include "tracer/lights/sun_light.hpp"
#include "tracer/lights/uniform_light.hpp"
#include "tracer/media/atmosphere_medium.hpp"

namespace airlight {
namespace {

bool shines(const Spectrum& light, const Bands& bands) {
    const std::vector<Packet> values = bands.tabulate(light, Quantity::light);
    return std::any_of(values.begin(), values.end(), [](const Packet& value) { return !value.is_zero(); });
}

}  // namespace

World::World(const Scene& scene, Estimator chosen)
    : estimator(chosen),
      max_order(scene.render.max_order.value_or(std::numeric_limits<int>::max())),
      majorant_scale(scene.render.majorant_scale),
      bands(scene.spectrum),
      ground(scene.planet, bands) {
    if (!scene.atmosphere.constituents.empty()) {
        media.push_back(std::make_unique<AtmosphereMedium>(scene, bands, estimator));
    }
    if (shines(scene.sun.irradiance, bands)) lights.push_back(std::make_unique<SunLight>(scene.sun, bands));
    if (shines(scene.environment.radiance, bands)) {
        lights.push_back(std::make_unique<UniformLight>(scene.environment.radiance, bands));
    }
}

}  // namespace airlight
