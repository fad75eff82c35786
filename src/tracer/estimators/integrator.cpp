#include "tracer/estimators/integrator.hpp"

namespace airlight {

Integrator::Integrator(const World& world, Layers& layers, bool spheres_apart)
    : world_(world),
      scenery_(world.scenery),
      layers_(layers),
      tracker_(world.media.all, world.majorant_scale),
      spheres_apart_(spheres_apart) {}

Path Integrator::start_path(const CameraPath& camera, Random& random) {
    band_ = &camera.band;
    random_ = &random;
    reach_ = camera.reach;
    Path path{PathWeight(camera.band, random), camera.ray};
    if (world_.wavelength_sampling != Transport::Wavelengths::mis)
        path.weight.trust_hero(world_.wavelength_sampling == Transport::Wavelengths::single);
    return path;
}

Hit Integrator::intersect(const Path& path) {
    scenery_.trace(path.ray, path.order == 0, hits_);
    if (path.order == 0 && std::erase_if(hits_, [&](const Hit& hit) { return hit.distance > reach_; }) > 0)
        hits_.push_back({.kind = Hit::Kind::end_of_reach, .distance = reach_});
    return pick_hit(hits_, *random_);
}

bool Integrator::scatter_at_surface(Path& path, const Hit& hit) {
    if (!scenery_.shade(hit, path.ray, *band_, vertex_)) return false;
    path.weight.scale(vertex_.strength());
    return !path.weight.throughput().is_zero();
}

void Integrator::count_vertex(Path& path) const {
    if (path.order++ == 0) path.inscattered = vertex_.place == Vertex::Place::medium;
}

void Integrator::turn(Path& path, const Vec3& direction) {
    const Scattering scattering = vertex_.toward(direction);
    path.ray = {vertex_.position, direction};
    path.from_medium = vertex_.place == Vertex::Place::medium;
    path.direction_pdf = band_->mean(scattering.pdf);
    path.weight.step(scattering.value, scattering.pdf);
}

/// Survival falls so slowly with the order that the weights of long paths grow only as a small power of their length.
float Integrator::most_survival(const Path& path) const {
    constexpr int orders_without_risk = 1024;
    const bool at_risk =
        path.order > orders_without_risk && !path.from_medium && vertex_.place == Vertex::Place::surface;
    return at_risk ? 1 - 2 / static_cast<float>(path.order) : 1;
}

Packet Integrator::emitted(const Path& path, const Hit& hit, const LightGroup& lights) const {
    const Vec3& direction = path.ray.direction;
    const auto share = [&](double light_pdf, float volumetric_scale) {
        return power_heuristic(path.direction_pdf, light_pdf) * (path.from_medium ? volumetric_scale : 1);
    };
    Packet sum;
    if (hit.kind == Hit::Kind::space) {
        for (const Light* light : lights.distant) {
            if (path.order == 0 && light->disc()) continue;
            const Packet radiance = light->radiance(direction, *band_);
            if (radiance.is_zero()) continue;
            sum += path.order == 0 ? radiance : radiance * share(light->pdf(direction), light->volumetric_scale);
        }
    } else if (hit.lamp == nullptr || !lights.has_lamps) {
        return 0;
    } else if (path.order > 0) {
        const double choice = scenery_.lamps().probability(importance_at(path.ray.origin), *hit.lamp);
        sum = hit.lamp->radiance(hit.point, *band_) *
              share(choice * hit.lamp->pdf(path.ray, hit.point), hit.lamp->volumetric_scale);
    } else if (!(spheres_apart_ && hit.kind == Hit::Kind::sphere)) {
        sum = hit.lamp->radiance(hit.point, *band_);
    }
    return sum;
}

Packet Integrator::trace_shadow_ray(const LightSample& sample, double choice, const Lamp* lamp, float roulette_below,
                                    float importance) {
    const Scattering scattering = vertex_.toward(sample.direction);
    Packet light = scattering.value * sample.weight;
    if (light.is_zero()) return {};
    if (const float survival = light.largest() * importance; survival < 1) {
        if (random_->uniform() >= survival) return {};
        light *= 1 / survival;
    }
    const Ray shadow{vertex_.position, sample.direction};
    const float visibility = scenery_.visibility(shadow, sample.distance, lamp);
    if (visibility == 0) return {};
    const float share = sample.pdf == infinity ? 1 : power_heuristic(choice * sample.pdf, band_->mean(scattering.pdf));
    return light * (share * visibility) *
           tracker_.transmittance(shadow, sample.distance, *band_, *random_, roulette_below);
}

Packet Integrator::sample_distant_light(const Light& light, bool mis, float roulette_below) {
    std::optional<LightSample> sample = light.sample(*band_, *random_);
    if (!sample) return {};
    if (!mis) sample->pdf = infinity;
    if (vertex_.place == Vertex::Place::medium) sample->weight *= light.volumetric_scale;
    return trace_shadow_ray(*sample, 1, nullptr, roulette_below);
}

Packet Integrator::sample_lamp(const Lamp& lamp, double choice, float importance) {
    std::optional<LightSample> sample = lamp.sample(vertex_.position, *band_, *random_);
    if (!sample) return 0;
    if (vertex_.place == Vertex::Place::medium) sample->weight *= lamp.volumetric_scale;
    return trace_shadow_ray(*sample, choice, &lamp, Tracker::usual_roulette, importance);
}

}  // namespace airlight
