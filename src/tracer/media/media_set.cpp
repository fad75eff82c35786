#include "tracer/media/media_set.hpp"

#include "scene/contents.hpp"
#include "tracer/media/atmosphere_medium.hpp"
#include "tracer/media/majorants.hpp"
#include "tracer/media/phase/henyey_greenstein.hpp"

namespace airlight {
namespace {

/// Beyond this vertical optical depth most light in a layer has scattered many times, and is found best by a random
/// walk.
constexpr double deepest_thin_layer = 3;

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

std::vector<float> bounds_within(const Lattice& layer, Media layered, const Bands& bands) {
    const double margin = 1e-3 * layer.size.z;
    const Ray up{{0, 0, std::max(layer.corner.z - margin, 0.0)}, {0, 0, 1}};
    std::vector<float> bounds;
    Majorants majorants;
    for (const Band& band : bands.all()) {
        majorants.gather(layered, up, layer.size.z + 2 * margin, band, 1);
        float& bound = bounds.emplace_back(0);
        for (const MajorantSegment& segment : majorants.segments()) bound = std::max(bound, segment.majorant.largest());
    }
    return bounds;
}

}  // namespace

MediaSet::MediaSet(const Scene& scene, const Bands& bands, Estimator estimator) {
    const auto add = [&](std::shared_ptr<const Medium> medium, bool is_thin) {
        all.push_back(medium.get());
        (is_thin ? thin : dense).push_back(medium.get());
        owned_.push_back(std::move(medium));
    };
    std::vector<const Clouds*> layers = cloud_layers(scene);
    std::ranges::stable_sort(layers, {}, &Clouds::bottom_km);
    for (const Clouds* layer : layers) {
        auto clouds = std::make_unique<CloudMedium>(*layer, scene.planet, bands, estimator);
        warnings.insert(warnings.end(), clouds->warnings().begin(), clouds->warnings().end());
        const bool is_thin = vertical_depth(*clouds, scene, bands) < deepest_thin_layer;
        const auto meets = [&](const Clouds* other) {
            return other->bottom_km <= layer->bottom_km + layer->thickness_km &&
                   layer->bottom_km <= other->bottom_km + other->thickness_km;
        };
        if (!is_thin && dense.empty() && std::ranges::count_if(layers, meets) == 1) dense_cloud = clouds.get();
        add(std::move(clouds), is_thin);
    }
    if (!scene.atmosphere.constituents.empty() && scene.render.sky == Transport::Sky::volume)
        add(kept_atmosphere(scene, bands, estimator), true);
    layered = thin;
    if (dense_cloud != nullptr) air_in_cloud = bounds_within(dense_cloud->lattice(), layered, bands);
    if (has_fog(scene)) {
        auto made = std::make_unique<HeightFog>(scene, bands);
        fog = made.get();
        const double depth = vertical_depth(*fog, scene, bands);
        if (depth < deepest_thin_layer) {
            thin_fog = fog;
            thin_fog_depth = depth;
        }
        add(std::move(made), thin_fog != nullptr);
    }
    static const HenyeyGreenstein isotropic(0);
    phase_about_lamps = &isotropic;
    for (const Medium* medium : all) {
        if (medium->phase() != nullptr) phase_about_lamps = medium->phase();
    }
    const auto is_thick = [&](const Medium* medium) {
        return medium->scatters() && vertical_depth(*medium, scene, bands) >= deepest_thin_layer;
    };
    if (const auto found = std::ranges::find_if(all, is_thick); found != all.end()) thick = *found;
}

}  // namespace airlight
