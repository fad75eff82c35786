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
    if (scenery_.mirrors() != nullptr) approaches_.resize(1);
    path.course = camera.course;
    if (world_.wavelength_sampling != Transport::Wavelengths::mis)
        path.weight.trust_hero(world_.wavelength_sampling == Transport::Wavelengths::single);
    return path;
}

void Integrator::cut(Path& path) {
    world_.cut_ray(path.ray, false, *band_, cut_, path.course);
    path.segment = static_cast<std::uint32_t>(segments_.size());
    segments_.insert(segments_.end(), cut_.begin(), cut_.end());
    path.ray = cut_.front().ray;
}

Hit Integrator::intersect(Path& path) {
    if (world_.refraction && path.order > 0 && path.segment == 0) cut(path);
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
    approach_surface(path, hit);
    return !path.weight.throughput().is_zero();
}

std::uint32_t Integrator::note_approach(const Vertex& vertex, const Path& path) {
    Approach approach{path.ray, band_->mean(vertex.toward(path.ray.direction).pdf), {vertex, path.order}};
    if (path.mirror != 0) {
        approach.left = approaches_[path.mirror].left_beyond(world_, *aimed_lights_);
        approach.follows_image = approaches_[path.mirror].follows_image;
    }
    approaches_.push_back(approach);
    return static_cast<std::uint32_t>(approaches_.size() - 1);
}

/// One ray may end in several places, so each gets a copy.
void Integrator::approach_surface(Path& path, const Hit& hit) {
    path.mirror = 0;
    if (path.approach == 0 || !scenery_.is_mirror(hit)) return;
    path.mirror = static_cast<std::uint32_t>(approaches_.size());
    approaches_.push_back(approaches_[path.approach]);
    approaches_.back().mirror = hit.point;
}

float Integrator::share_on_mirror(const Path& path, const Ray& ray, double distance, const Lamp* lamp, double light_pdf,
                                  double gloss_pdf, float usual) const {
    if (path.mirror == 0) return usual;
    const Approach& approach = approaches_[path.mirror];
    const Vec3& from = approach.ray.origin;
    if (lamp == nullptr)
        return approach.share(world_, distant_source(world_, *band_, from, ray.direction), {1, light_pdf, gloss_pdf},
                              usual);
    const double choice = scenery_.lamps().probability(importance_near(from), *lamp);
    return approach.share(world_, {ray.at(distance), false}, {choice, light_pdf, gloss_pdf}, usual);
}

void Integrator::count_vertex(Path& path) {
    if (vertex_.place == Vertex::Place::medium) path.mirror = 0;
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
    const auto share = [&](double choice, double light_pdf, float volumetric_scale) {
        const float usual = power_heuristic(path.direction_pdf, choice * light_pdf);
        return share_on_mirror(path, path.ray, hit.distance, hit.lamp, light_pdf, path.direction_pdf, usual) *
               (path.from_medium ? volumetric_scale : 1);
    };
    Packet sum;
    if (hit.kind == Hit::Kind::space) {
        for (const Light* light : lights.distant) {
            if (path.order == 0 && light->disc()) continue;
            const Packet radiance = light->radiance(direction, *band_);
            if (radiance.is_zero()) continue;
            sum += path.order == 0 ? radiance : radiance * share(1, light->pdf(direction), light->volumetric_scale);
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
              share(choice, hit.lamp->pdf(whole, hit.point), hit.lamp->volumetric_scale);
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

Packet Integrator::trace_shadow_ray(const Path& path, const LightSample& sample, double choice, const Shadow& how,
                                    float importance) {
    const Scattering scattering = vertex_.toward(sample.direction);
    Packet light = scattering.value * sample.weight;
    if (light.is_zero()) return {};
    if (const float survival = light.largest() * importance; survival < 1) {
        if (random_->uniform() >= survival) return {};
        light *= 1 / survival;
    }
    float share = sample.pdf == infinity ? 1 : power_heuristic(choice * sample.pdf, band_->mean(scattering.pdf));
    if (path.mirror != 0) {
        const Ray unbent{vertex_.position, how.unbent != nullptr ? *how.unbent : sample.direction};
        share =
            share_on_mirror(path, unbent, sample.distance, how.lamp, sample.pdf, band_->mean(scattering.pdf), share);
    }
    return light * share * transmittance_to_light(sample, how);
}

LightEstimate Integrator::sample_distant_light(const Path& path, const Light& light, bool mis, float roulette_below) {
    std::optional<LightSample> sample = light.sample(*band_, *random_);
    if (!sample) return {};
    if (!mis) sample->pdf = infinity;
    if (vertex_.place == Vertex::Place::medium) sample->weight *= light.volumetric_scale;
    return light_from(path, *sample, roulette_below);
}

/// With refraction, MIS goes by the density of the true direction, here and where a ray meets the light.
LightEstimate Integrator::light_from(const Path& path, const LightSample& sample, float roulette_below) {
    if (!world_.refraction) return {trace_shadow_ray(path, sample, 1, {roulette_below}), sample.direction};
    LightEstimate estimate = sample_refracted_light(path, sample, Bending::Limb::own, roulette_below);
    estimate.radiance += sample_refracted_light(path, sample, Bending::Limb::opposite, roulette_below).radiance;
    return estimate;
}

/// The most refracted wavelength sees a light wherever any does, and its ray tells which lanes need one of their own.
LightEstimate Integrator::sample_refracted_light(const Path& path, const LightSample& sample, Bending::Limb limb,
                                                 float roulette_below) {
    const Refraction& refraction = *world_.refraction;
    const auto image_by = [&](const Bending& bending) {
        return bending.image_of(vertex_.position, sample.direction, limb);
    };
    const auto traced = [&](const Bending& bending, const std::optional<Bending::Image>& image) -> Packet {
        if (!image) return 0;
        const LightSample seen{sample.weight * static_cast<float>(image->spreading), image->direction, sample.pdf};
        return trace_shadow_ray(path, seen, 1, {roulette_below, nullptr, &bending, &sample.direction});
    };
    const bool has_parted = path.course != Refraction::shared;
    const Bending& first = has_parted ? refraction.of(*band_, path.course) : refraction.strongest();
    const std::optional<Bending::Image> image = image_by(first);
    if (!image) return {};
    if (has_parted) return {traced(first, image), image->direction};

    Packet sum;
    for (const auto& [course, lanes] :
         refraction.groups_along({vertex_.position, image->direction}, Refraction::most_direct_angle, *band_,
                                 path.weight.throughput(), *random_)) {
        const Bending& bending = refraction.of(*band_, course);
        sum += lanes * traced(bending, &bending == &first ? image : image_by(bending));
    }
    return {sum, image->direction};
}

LightEstimate Integrator::sample_lamp(const Path& path, const Lamp& lamp, double choice, float importance) {
    const std::optional<LightSample> sample = lamp.sample(vertex_.position, *band_, *random_);
    return sample ? light_from(path, lamp, *sample, choice, importance) : LightEstimate{};
}

/// Light from a lamp is taken to go straight.
LightEstimate Integrator::light_from(const Path& path, const Lamp& lamp, LightSample sample, double choice,
                                     float importance) {
    if (vertex_.place == Vertex::Place::medium) sample.weight *= lamp.volumetric_scale;
    if (world_.refraction) sample.weight = ratio(sample.weight, world_.refraction->index_squared(lamp.centre, *band_));
    return {trace_shadow_ray(path, sample, choice, {Tracker::usual_roulette, &lamp}, importance), sample.direction};
}

void Integrator::sample_lights(const Path& path, const LightGroup& lights) {
    for (const Light* light : lights.distant) add(path, sample_distant_light(path, *light));
    if (!lights.has_lamps) return;
    const auto [lamp, probability] = scenery_.lamps().pick(importance_at(vertex_.position), random_->fine_uniform());
    if (lamp != nullptr) add(path, sample_lamp(path, *lamp, probability), static_cast<float>(1 / probability));
}

}  // namespace airlight
