#include "tracer/world.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "image/panorama.hpp"
#include "scene/camera.hpp"
#include "scene/contents.hpp"
#include "tracer/lights/image_light.hpp"
#include "tracer/lights/sky_cache.hpp"
#include "tracer/lights/sun_light.hpp"
#include "tracer/lights/uniform_light.hpp"
#include "tracer/walk/region.hpp"

namespace airlight {
namespace {

/// Each costs a shadow map, and a path of its own.
constexpr std::size_t most_guided_suns = 8;

/// The suns that shine, in order of the light that they shed on the air about the origin. Twilight fades by about e for
/// each degree.
std::vector<Sun> suns_by_brightness(const Scene& scene, const Bands& bands) {
    std::vector<Sun> suns = suns_of(scene);
    std::erase_if(suns, [](const Sun& sun) { return is_zero(sun.irradiance); });
    std::ranges::stable_sort(suns, std::greater(), [&](const Sun& sun) {
        return bands.tabulate(sun.irradiance, Quantity::light).front().largest() * sun.volumetric_scale *
               std::exp(std::min(sun.elevation_deg, 0.0));
    });
    return suns;
}

void add_sun(LightGroup& group, const Light& light, const Sun& sun) {
    group.distant.push_back(&light);
    if (group.key_light != nullptr) return;
    group.key_light = &light;
    group.key_direction = direction_from_angles(sun.elevation_deg, sun.azimuth_deg);
}

}  // namespace

float LightGroup::sunlight() const {
    float sum = 0;
    for (const Light* light : distant) sum += light->is_sampled ? static_cast<float>(4 * pi) * light->mean_radiance : 0;
    return sum;
}

float LightGroup::skylight() const {
    float sum = 0;
    for (const Light* light : distant) sum += light->is_sampled ? 0 : light->mean_radiance;
    return sum;
}

World::World(const Scene& scene, Estimator chosen, const Sampling& limits, const Tuning& constants)
    : estimator(chosen),
      tuning(constants),
      wavelength_sampling(scene.render.wavelength_sampling),
      lamp_sampling(scene.render.lamp_sampling),
      max_order(scene.render.max_order.value_or(std::numeric_limits<int>::max())),
      majorant_scale(scene.render.majorant_scale),
      globe(scene.planet.radius_km * metres_per_km),
      bands(scene.spectrum),
      layers(scene.render),
      scenery(scene, bands),
      media(scene, bands, estimator),
      polarised(scene.render.polarisation),
      refraction(kept_refraction(scene, bands)),
      has_clouds_(has_clouds(scene)) {
    const std::vector<Sun> suns = suns_by_brightness(scene, bands);
    for (const Sun& sun : suns) lights.push_back(std::make_unique<SunLight>(sun, bands));
    if (!is_zero(scene.environment.radiance))
        lights.push_back(std::make_unique<UniformLight>(scene.environment, bands));
    if (!scene.environment.image.empty()) {
        Bitmap panorama = read_panorama(scene.environment.image, CubeGuess::if_plain);
        warnings = panorama.warnings;
        lights.push_back(std::make_unique<ImageLight>(scene.environment, std::move(panorama), bands));
    }
    warnings.insert(warnings.end(), media.warnings.begin(), media.warnings.end());
    if (!scene.atmosphere.constituents.empty() && scene.render.sky == Transport::Sky::cached)
        cache_sky(scene, bands, limits, lights);

    all_lights.has_lamps = scenery.lamps().shines();
    for (std::size_t i = 0; i < suns.size(); ++i) add_sun(all_lights, *lights[i], suns[i]);
    for (std::size_t i = suns.size(); i < lights.size(); ++i) all_lights.distant.push_back(lights[i].get());
    if (scenery.mirrors() != nullptr) glints = GlintSurvey(scene, *this);

    // The other ways to sample wavelengths are there to be compared with spectral MIS, under null tracking.
    if (estimator == Estimator::fast && wavelength_sampling == Transport::Wavelengths::mis && max_order > 0 &&
        scene.render.sky == Transport::Sky::volume && !suns.empty() && !media.layered.empty())
        make_guide(scene, suns);
    if (estimator == Estimator::fast) prepare_walks(scene);
}

void World::cut_ray(const Ray& ray, bool from_camera, const Band& band, std::vector<Segment>& segments,
                    Refraction::Course course) const {
    constexpr double most_angle_to_scenery = 5e-5;  // ten arcseconds
    if (!refraction) return segments.assign(1, {ray});
    const bool sees_edges = from_camera && (scenery.solids() || has_clouds_);
    cut_into_segments(refraction->of(band, course), ray, segments, sees_edges ? most_angle_to_scenery : infinity);
}

void World::prepare_walks(const Scene& scene) {
    const bool all_guided =
        guide && std::ranges::all_of(bands.all(), [&](const Band& band) { return guide->confidence(band) == 1; });
    unguided_groups = {all_lights};
    if (max_order == 0 || (media.dense.empty() && media.thick.empty())) return;
    for (std::vector<LightGroup>* groups : {&light_groups, &unguided_groups}) {
        if (groups == &unguided_groups && all_guided) continue;
        // Diffusion says nothing of lamplight, so lamps get a path of their own.
        if (!groups->empty() && groups->back().has_lamps && !groups->back().distant.empty()) {
            groups->back().has_lamps = false;
            groups->push_back({.has_lamps = true});
        }
        // A guide leaves only dense media to walks. Without one, they take all.
        for (LightGroup& group : *groups) {
            const Media held = group.guided_sun ? media.dense : media.all;
            if (!held.empty()) group.region = std::make_shared<WalkRegion>(scene, *this, group, held);
        }
    }
}

void World::make_guide(const Scene& scene, const std::vector<Sun>& suns) {
    LightGroup unguided{.has_lamps = all_lights.has_lamps};
    std::vector<Sun> guided;
    for (std::size_t i = 0; i < suns.size(); ++i) {
        if (guided.size() < most_guided_suns && suns[i].volumetric_scale == suns.front().volumetric_scale) {
            add_sun(light_groups.emplace_back(LightGroup{.guided_sun = guided.size()}), *lights[i], suns[i]);
            guided.push_back(suns[i]);
        } else {
            add_sun(unguided, *lights[i], suns[i]);
        }
    }
    // A uniform environment has the symmetry of a sun's sky, so one solution can hold both. It cannot if several suns
    // share it, or if it counts orders, which the environment's light begins one sooner.
    std::vector<Packet> environment;
    std::size_t next = suns.size();
    if (!is_zero(scene.environment.radiance) && scene.environment.volumetric_scale == 1 && guided.size() == 1 &&
        !scene.render.max_order) {
        environment = bands.tabulate(scene.environment.radiance, Quantity::light);
        light_groups.front().distant.push_back(lights[next++].get());
    }
    for (; next < lights.size(); ++next) unguided.distant.push_back(lights[next].get());
    if (unguided.has_lamps || !unguided.distant.empty()) light_groups.push_back(unguided);
    guide = std::make_unique<Guide>(scene, guided, environment, bands, media, scenery, refraction.get(), tuning);
}

}  // namespace airlight
