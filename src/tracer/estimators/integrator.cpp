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
    path.weight.scale(camera.throughput);
    if (world_.polarised) responses_.assign(1, *camera.response);
    if (world_.refraction) segments_.resize(1);
    if (world_.wavelength_sampling != Transport::Wavelengths::mis)
        path.weight.trust_hero(world_.wavelength_sampling == Transport::Wavelengths::single);
    return path;
}

Hit Integrator::intersect(Path& path) {
    if (world_.refraction && path.order > 0 && path.segment == 0) {
        world_.cut_ray(path.ray, false, *band_, cut_);
        path.segment = static_cast<std::uint32_t>(segments_.size());
        segments_.insert(segments_.end(), cut_.begin(), cut_.end());
        path.ray = cut_.front().ray;
    }
    scenery_.trace(path.ray, path.order == 0, hits_);
    if (path.order == 0) end_hits_at(hits_, reach_, Hit::Kind::end_of_reach);
    if (path.segment != 0) end_hits_at(hits_, segments_[path.segment].length, Hit::Kind::bend);
    return pick_hit(hits_, *random_);
}

Vec3 Integrator::start_of_ray(const Path& path) const {
    if (!path.bent) return path.ray.origin;
    std::uint32_t first = path.segment;
    while (segments_[first - 1].length < infinity) --first;
    return segments_[first].ray.origin;
}

void Integrator::pass_bend(Path& path) const {
    path.ray = segments_[++path.segment].ray;
    path.bent = true;
}

bool Integrator::scatter_at_surface(Path& path, const Hit& hit) {
    if (!scenery_.shade(hit, path.ray, *band_, vertex_)) return false;
    path.weight.scale(vertex_.strength());
    return !path.weight.throughput().is_zero();
}

void Integrator::count_vertex(Path& path) {
    if (++vertices_ % 1024 == 0 && may_go_on && !may_go_on()) throw Abandoned();
    if (path.order++ == 0) path.inscattered = vertex_.place == Vertex::Place::medium;
}

void Integrator::scatter_toward(Path& path, const Vec3& direction) {
    const Scattering scattering = vertex_.toward(direction);
    leave_vertex(path, direction);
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
        return sum;
    }
    if (hit.lamp == nullptr || !lights.has_lamps) return 0;
    if (path.order > 0) {
        // Samples of lamps go in straight lines, so their density is that from the ray's very start.
        const Vec3 start = start_of_ray(path);
        const Ray whole = path.bent ? Ray{start, normalize(path.ray.at(hit.distance) - start)} : path.ray;
        const double choice = scenery_.lamps().probability(importance_at(whole.origin), *hit.lamp);
        sum = hit.lamp->radiance(hit.point, *band_) *
              share(choice * hit.lamp->pdf(whole, hit.point), hit.lamp->volumetric_scale);
    } else if (!(spheres_apart_ && hit.kind == Hit::Kind::sphere)) {
        sum = hit.lamp->radiance(hit.point, *band_);
    }
    return world_.refraction ? ratio(sum, world_.refraction->index_squared(path.ray.at(hit.distance), *band_)) : sum;
}

Packet Integrator::transmittance_to_light(const LightSample& sample, const Shadow& how) {
    const Ray ray{vertex_.position, sample.direction};
    const auto along = [&](const Ray& part, double distance) -> Packet {
        const float visibility = scenery_.visibility(part, distance, how.lamp);
        return visibility == 0
                   ? 0
                   : visibility * tracker_.transmittance(part, distance, *band_, *random_, how.roulette_below);
    };
    if (how.bending == nullptr) return along(ray, sample.distance);
    cut_into_segments(*how.bending, ray, cut_);
    Packet product = 1;
    for (auto part = cut_.begin(); part != cut_.end() && !product.is_zero(); ++part)
        product *= along(part->ray, part->length);
    return product;
}

Packet Integrator::trace_shadow_ray(const LightSample& sample, double choice, const Shadow& how, float importance) {
    const Scattering scattering = vertex_.toward(sample.direction);
    Packet light = scattering.value * sample.weight;
    if (light.is_zero()) return {};
    if (const float survival = light.largest() * importance; survival < 1) {
        if (random_->uniform() >= survival) return {};
        light *= 1 / survival;
    }
    const float share = sample.pdf == infinity ? 1 : power_heuristic(choice * sample.pdf, band_->mean(scattering.pdf));
    return light * share * transmittance_to_light(sample, how);
}

/// With refraction, MIS goes by the density of the true direction, here and where a ray meets the light.
LightEstimate Integrator::sample_distant_light(const Light& light, bool mis, float roulette_below) {
    std::optional<LightSample> sample = light.sample(*band_, *random_);
    if (!sample) return {};
    if (!mis) sample->pdf = infinity;
    if (vertex_.place == Vertex::Place::medium) sample->weight *= light.volumetric_scale;
    if (!world_.refraction) return {trace_shadow_ray(*sample, 1, {roulette_below}), sample->direction};
    LightEstimate estimate = sample_refracted_light(*sample, Bending::Limb::own, roulette_below);
    estimate.radiance += sample_refracted_light(*sample, Bending::Limb::opposite, roulette_below).radiance;
    return estimate;
}

/// Light that grazes the planet changes by more than a percent with the wavelength's own bending. So it is traced as
/// the least and the most refracted wavelengths would be, and each lane takes its own blend of the two.
LightEstimate Integrator::sample_refracted_light(const LightSample& sample, Bending::Limb limb, float roulette_below) {
    constexpr double slight_bending = 0.003;  // as with the sun 5° up, when a blend would change 0.02%
    const auto traced = [&](const Bending& bending, const std::optional<Bending::Image>& image) -> LightEstimate {
        if (!image) return {0, sample.direction};
        const LightSample seen{sample.weight * static_cast<float>(image->spreading), image->direction, sample.pdf};
        return {trace_shadow_ray(seen, 1, {roulette_below, nullptr, &bending}), seen.direction};
    };
    const auto [weakest, strongest] = world_.refraction->extremes();
    const auto most_lifted = strongest->image_of(vertex_.position, sample.direction, limb);
    if (!most_lifted) return {};
    LightEstimate light = traced(*strongest, most_lifted);
    if (weakest == strongest || length(most_lifted->direction - sample.direction) < slight_bending) return light;
    const Packet least = traced(*weakest, weakest->image_of(vertex_.position, sample.direction, limb)).radiance;
    light.radiance = mix(least, light.radiance, world_.refraction->place_between_extremes(*band_));
    return light;
}

/// Light from a lamp is taken to go straight.
LightEstimate Integrator::sample_lamp(const Lamp& lamp, double choice, float importance) {
    std::optional<LightSample> sample = lamp.sample(vertex_.position, *band_, *random_);
    if (!sample) return {};
    if (vertex_.place == Vertex::Place::medium) sample->weight *= lamp.volumetric_scale;
    if (world_.refraction)
        sample->weight = ratio(sample->weight, world_.refraction->index_squared(lamp.centre, *band_));
    return {trace_shadow_ray(*sample, choice, {Tracker::usual_roulette, &lamp}, importance), sample->direction};
}

}  // namespace airlight
