#include "tracer/media/media_set.hpp"

#include "scene/contents.hpp"
#include "tracer/media/phase/henyey_greenstein.hpp"

namespace airlight {
namespace {

/// Beyond this vertical optical depth most light in a layer has scattered many times, and is found best by a random
/// walk.
constexpr double deepest_thin_layer = 3;
/// Per steradian. Under a higher peak, light that scatters twice in fog is found only by a walk's paths toward the sun.
constexpr double sharpest_thin_fog = 20;

/// The vertical optical depth under the camera, in the thickest lane. Infinite if only tracking can find it.
double vertical_depth(const Medium& medium, const Scene& scene, const Bands& bands) {
    const Globe<double> globe(scene.planet.radius_km * metres_per_km);
    const Vec3 up = globe.up(to_vec3(scene.camera.position_m));
    float most_opacity = 0;
    for (const Band& band : bands.all()) {
        const auto transmittance = medium.transmittance({globe.centre() + globe.radius() * up, up}, infinity, band);
        if (!transmittance) return infinity;
        most_opacity = std::max(most_opacity, ((1 - *transmittance) * band.used).largest());
    }
    return -std::log1p(-most_opacity);
}

}  // namespace

MediaSet::MediaSet(const Scene& scene, const Bands& bands, Estimator estimator) {
    const auto add = [&](auto medium, bool is_thin) {
        const auto* added = medium.get();
        all.push_back(added);
        (is_thin ? thin : dense).push_back(added);
        if (vertical_depth(*added, scene, bands) >= deepest_thin_layer) thick.push_back(added);
        owned_.push_back(std::move(medium));
        return added;
    };
    std::vector<const Clouds*> layers = cloud_layers(scene);
    std::ranges::stable_sort(layers, {}, &Clouds::bottom_km);
    for (const Clouds* layer : layers) {
        auto made = std::make_unique<CloudMedium>(*layer, scene.planet, bands, estimator);
        warnings.insert(warnings.end(), made->warnings().begin(), made->warnings().end());
        const bool is_thin = vertical_depth(*made, scene, bands) < deepest_thin_layer;
        clouds.push_back(add(std::move(made), is_thin));
    }
    if (!scene.atmosphere.constituents.empty() && scene.render.sky == Transport::Sky::volume)
        air = add(kept_atmosphere(scene, bands, estimator), true);
    layered = thin;
    if (has_fog(scene)) {
        auto made = std::make_unique<HeightFog>(scene, bands);
        const double depth = vertical_depth(*made, scene, bands);
        if (depth < deepest_thin_layer && made->phase()->peak < sharpest_thin_fog) {
            thin_fog = made.get();
            thin_fog_depth = depth;
        }
        fog = add(std::move(made), thin_fog != nullptr);
    }
    static const HenyeyGreenstein isotropic(0);
    phase_about_lamps = &isotropic;
    for (const Medium* medium : all) {
        if (medium->phase() != nullptr) phase_about_lamps = medium->phase();
    }
}

}  // namespace airlight
