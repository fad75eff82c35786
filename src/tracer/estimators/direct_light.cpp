#include "tracer/estimators/integrator.hpp"

/// The ways in which a path meets light, and the MIS weights that share each path of light out among them.
///
/// A light is found by sampling it, or by a scattered ray. For a lamp in a medium, the first of those shares is split
/// again: between the vertex that the path's own flight found, and a point drawn equi-angularly along the same ray.
namespace airlight {
namespace {

/// Most of the noise about a lamp is from the camera's own ray, and stratified points bring that down fast.
constexpr int points_on_camera_ray = 8;

/// Veach's power heuristic, for a sample drawn with `pdf` that might have been drawn with `other`.
float mis_weight(double pdf, double other) { return static_cast<float>(other > 0 ? 1 / (1 + square(other / pdf)) : 1); }

}  // namespace

/// The sampled light that `vertex_` scatters along the path. `choice` is the chance of choosing that lamp there.
Packet Integrator::arriving(const Path& path, const LightSample& sample, double choice, const Lamp* lamp,
                            float* transmittance) {
    const Scattering scattering = vertex_.toward(sample.direction);
    if (scattering.value.is_zero()) return 0;
    const Ray shadow{vertex_.position, sample.direction};
    const float visibility = scenery_.visibility(shadow, sample.distance, lamp);
    if (visibility == 0) return 0;
    const float share = sample.pdf == infinity ? 1 : mis_weight(choice * sample.pdf, path.band.mean(scattering.pdf));
    const Packet through = tracker_.transmittance(shadow, sample.distance, path.band, path.random) * visibility;
    if (transmittance != nullptr) *transmittance = (through * path.band.used).largest();
    return scattering.value * sample.weight * share * through;
}

void Integrator::add_distant_light(Path& path, const Light& light) {
    const std::optional<LightSample> sample = light.sample(path.band, path.random);
    if (!sample) return;
    const bool key = &light == world_.key_light;
    double factor = vertex_.place == Vertex::Place::medium ? light.volumetric_scale : 1;
    if (key) {
        factor /= 1 + path.rivals;
        path.sunlit = 0;
    }
    add(path, arriving(path, *sample, 1, nullptr, key ? &path.sunlit : nullptr) * static_cast<float>(factor));
}

void Integrator::add_sampled_lights(Path& path) {
    const bool in_medium = vertex_.place == Vertex::Place::medium;
    for (const auto& light : world_.lights) add_distant_light(path, *light);

    const LampTree& lamps = scenery_.lamps();
    if (!lamps.shines()) return;
    const LampTree::Choice chosen = lamps.pick(importance_at(vertex_.position), path.random);
    if (chosen.lamp == nullptr) return;
    const std::optional<LightSample> sample = chosen.lamp->sample(vertex_.position, path.band, path.random);
    if (!sample) return;
    double factor = (in_medium ? chosen.lamp->volumetric_scale : 1) / chosen.probability;
    if (in_medium && equi_angular_) {
        const double t = length(vertex_.position - path.ray.origin);
        factor *= mis_weight(chosen.probability * along_ray_.flight_pdf(t), along_ray_.pdf(lamps, *chosen.lamp, t));
    }
    add(path, arriving(path, *sample, chosen.probability, chosen.lamp) * static_cast<float>(factor));
}

void Integrator::add_lamp_on_ray(const Path& path) {
    const LampTree& lamps = scenery_.lamps();
    along_ray_.plan(world_.media, path.ray, hits_, path.band, path.order == 0 || hits_.back().kind == Hit::Kind::space,
                    path.order == 0 ? points_on_camera_ray : 1);
    const Lamp* lamp = along_ray_.sample(lamps, path.random);
    for (const EquiAngularSampler::Sample& place : along_ray_.points()) {
        tracker_.make_vertex(path.ray, place.distance, path.band, vertex_);
        const std::optional<LightSample> sample = lamp->sample(vertex_.position, path.band, path.random);
        if (!sample || vertex_.strength().is_zero()) continue;

        const double choice = lamps.probability(importance_at(vertex_.position), *lamp);
        const double factor = place.transparency * lamp->volumetric_scale / place.pdf *
                              mis_weight(place.pdf, choice * along_ray_.flight_pdf(place.distance));
        const Packet light = arriving(path, *sample, choice, lamp) * vertex_.strength() * static_cast<float>(factor);
        if (light.is_zero()) continue;
        layers_.add(
            light * path.weight.throughput() * tracker_.transmittance(path.ray, place.distance, path.band, path.random),
            path.order + 1, path.order == 0 || path.inscattered);
    }
}

/// What the path's ray sees where it ends, less the share that sampling the light has taken.
Packet Integrator::emitted(const Path& path, const Hit& hit) const {
    const Vec3& direction = path.ray.direction;
    const auto share = [&](double light_pdf, float volumetric_scale) {
        return mis_weight(path.direction_pdf, light_pdf) * (path.from_medium ? volumetric_scale : 1);
    };
    Packet sum;
    if (hit.kind == Hit::Kind::space) {
        for (const auto& light : world_.lights) {
            if (path.order > 0) {
                sum += light->radiance(direction, path.band) * share(light->pdf(direction), light->volumetric_scale);
            } else if (!light->disc()) {
                sum += light->radiance(direction, path.band);
            }
        }
    } else if (hit.lamp != nullptr && path.order > 0) {
        const double choice = scenery_.lamps().probability(importance_at(path.ray.origin), *hit.lamp);
        sum = hit.lamp->radiance(hit.point, path.band) *
              share(choice * hit.lamp->pdf(path.ray, hit.point), hit.lamp->volumetric_scale);
    } else if (hit.lamp != nullptr && !(spheres_apart_ && hit.kind == Hit::Kind::sphere)) {
        sum = hit.lamp->radiance(hit.point, path.band);
    }
    return sum;
}

void Integrator::add_emission_through_media(const Path& path, const Hit& hit) {
    const Packet light = emitted(path, hit);
    if (!light.is_zero()) add(path, light * tracker_.transmittance(path.ray, hit.distance, path.band, path.random));
}

Packet Integrator::direct_radiance(const Light& light, const Ray& ray, const Band& band, Random& random) {
    scenery_.trace(ray, true, hits_);
    if (hits_.back().kind != Hit::Kind::space) return 0;
    return light.radiance(ray.direction, band) * transparency(hits_) *
           tracker_.transmittance(ray, infinity, band, random);
}

Packet Integrator::direct_radiance(const Lamp& sphere, const Ray& ray, const Band& band, Random& random) {
    scenery_.trace(ray, true, hits_);
    if (hits_.back().lamp != &sphere) return 0;
    return sphere.radiance({}, band) * transparency(hits_) *
           tracker_.transmittance(ray, hits_.back().distance, band, random);
}

}  // namespace airlight
