#include "tracer/media/media_set.hpp"

#include <numeric>

#include "scene/contents.hpp"
#include "tracer/media/phase/henyey_greenstein.hpp"

namespace airlight {
namespace {

/// Beyond this vertical optical depth most light in a layer has scattered many times, and is found best by a random
/// walk.
constexpr double deepest_thin_layer = 3;
/// Per steradian. Under a higher peak, light that scatters twice is found only by a walk's paths toward the sun.
constexpr double sharpest_thin_peak = 20;
/// A cloud on a grid is a veil if its columns have less than these optical depths: on average, and at most.
constexpr double mean_depth_of_veil = 0.1;
constexpr double most_depth_of_veil = 1;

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

/// Its mean optical depth, if it is one.
std::optional<double> depth_as_veil(const CloudMedium& cloud, const Bands& bands) {
    float sigma_t = 0;
    for (const Band& band : bands.all()) sigma_t = std::max(sigma_t, (cloud.sigma_t(band) * band.used).largest());
    const std::vector<float> lengths = cloud.column_lengths();
    const double mean =
        sigma_t * std::reduce(lengths.begin(), lengths.end(), 0.0) / static_cast<double>(lengths.size());
    const bool is_faint = mean < mean_depth_of_veil && sigma_t * std::ranges::max(lengths) < most_depth_of_veil;
    if (cloud.is_uniform() || !is_faint || (mean > 0 && cloud.phase()->peak >= sharpest_thin_peak)) return std::nullopt;
    return mean;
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
    std::vector<const Medium*> veils;
    for (const Clouds* layer : layers) {
        auto made = std::make_unique<CloudMedium>(*layer, scene.planet, bands, estimator);
        warnings.insert(warnings.end(), made->warnings().begin(), made->warnings().end());
        const std::optional<double> as_veil = depth_as_veil(*made, bands);
        const bool is_thin = as_veil || vertical_depth(*made, scene, bands) < deepest_thin_layer;
        clouds.push_back(add(std::move(made), is_thin));
        if (as_veil) veils.push_back(clouds.back());
        veil_depth += as_veil.value_or(0);
    }
    if (!scene.atmosphere.constituents.empty() && scene.render.sky == Transport::Sky::volume)
        air = add(kept_atmosphere(scene, bands, estimator), true);
    const auto is_veil = [&](const Medium* medium) { return std::ranges::count(veils, medium) > 0; };
    std::erase_if(thick, is_veil);
    std::erase_if(thin, is_veil);
    layered = thin;
    thin.insert(thin.end(), veils.begin(), veils.end());
    if (has_fog(scene)) {
        auto made = std::make_unique<HeightFog>(scene, bands);
        const double depth = vertical_depth(*made, scene, bands);
        if (depth < deepest_thin_layer && made->phase()->peak < sharpest_thin_peak) {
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
