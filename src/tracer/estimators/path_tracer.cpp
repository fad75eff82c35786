#include "tracer/estimators/path_tracer.hpp"

namespace airlight {

PathTracer::PathTracer(const World& traced, Layers& target, bool spheres_apart)
    : world(traced),
      scenery(traced.scenery),
      layers(target),
      tracker(traced.media.all, traced.majorant_scale),
      spheres_apart_(spheres_apart) {}

void PathTracer::forget_paths() {
    responses_.clear();
    if (world.refraction) segments_.resize(1);
    if (scenery.mirrors() != nullptr) approaches.resize(1);
}

Path PathTracer::start_path(const CameraPath& camera, Random& random) {
    counters.add(Counters::camera_paths);
    turn_to(camera.band, random);
    reach_ = camera.reach;
    Path path{PathWeight(camera.band, random), camera.ray};
    path.weight.scale(camera.throughput);
    path.response = static_cast<std::uint32_t>(responses_.size());
    if (world.polarised) responses_.push_back(*camera.response);
    path.course = camera.course;
    if (world.wavelength_sampling != Transport::Wavelengths::mis)
        path.weight.trust_hero(world.wavelength_sampling == Transport::Wavelengths::single);
    return path;
}

void PathTracer::cut(Path& path) {
    world.cut_ray(path.ray, false, *band_, cut_, path.course);
    path.segment = static_cast<std::uint32_t>(segments_.size());
    segments_.insert(segments_.end(), cut_.begin(), cut_.end());
    path.ray = cut_.front().ray;
}

Hit PathTracer::intersect(Path& path) {
    counters.add(Counters::rays);
    if (world.refraction && path.order > 0 && path.segment == 0) cut(path);
    scenery.trace(path.ray, path.order == 0, hits);
    if (path.order == 0) end_hits_at(hits, reach_, Hit::Kind::end_of_reach);
    if (path.segment != 0) end_hits_at(hits, segments_[path.segment].length, Hit::Kind::bend);
    return pick_hit(hits, *random_);
}

Vec3 PathTracer::start_of_ray(const Path& path) const {
    if (!path.bent) return path.ray.origin;
    std::uint32_t first = path.segment;
    while (segments_[first - 1].length < infinity) --first;
    return segments_[first].ray.origin;
}

void PathTracer::pass_bend(Path& path) const {
    path.ray = segments_[++path.segment].ray;
    path.bent = true;
}

bool PathTracer::scatter_at_surface(Path& path, const Hit& hit, Vertex& vertex) {
    if (!scenery.shade(hit, path.ray, *band_, vertex)) return false;
    path.weight.scale(vertex.strength());
    approach_surface(path, hit);
    return !path.weight.throughput().is_zero();
}

std::uint32_t PathTracer::note_approach(const Vertex& vertex, const Path& path) {
    Approach approach{path.ray, band_->mean(vertex.toward(path.ray.direction).pdf), {vertex, path.order}};
    if (path.mirror != 0) {
        approach.left = approaches[path.mirror].left_beyond(world, *aimed_lights_);
        approach.follows_image = approaches[path.mirror].follows_image;
    }
    approaches.push_back(approach);
    return static_cast<std::uint32_t>(approaches.size() - 1);
}

/// One ray may end in several places, so each gets a copy.
void PathTracer::approach_surface(Path& path, const Hit& hit) {
    path.mirror = 0;
    if (path.approach == 0 || !scenery.is_mirror(hit)) return;
    path.mirror = static_cast<std::uint32_t>(approaches.size());
    approaches.push_back(approaches[path.approach]);
    approaches.back().mirror = hit.point;
}

float PathTracer::share_on_mirror(const Path& path, const Ray& ray, double distance, const Lamp* lamp, double light_pdf,
                                  double gloss_pdf, float usual) const {
    if (path.mirror == 0) return usual;
    const Approach& approach = approaches[path.mirror];
    const Vec3& from = approach.ray.origin;
    if (lamp == nullptr)
        return approach.share(world, distant_source(world, *band_, from, ray.direction), {1, light_pdf, gloss_pdf},
                              usual);
    const double choice = scenery.lamps().probability(importance_near(from), *lamp);
    return approach.share(world, {ray.at(distance), false}, {choice, light_pdf, gloss_pdf}, usual);
}

void PathTracer::count_vertex(Path& path, const Vertex& vertex) {
    if (vertex.place == Vertex::Place::medium) path.mirror = 0;
    keep_watch();
    if (path.order++ == 0) path.inscattered = vertex.place == Vertex::Place::medium;
}

void PathTracer::sample_direction(Path& path, const Vertex& vertex) {
    const Vec3 direction = vertex.sample(path.weight.hero(), *random_);
    const Scattering scattering = vertex.toward(direction);
    leave(vertex, path, direction);
    path.direction_pdf = band_->mean(scattering.pdf);
    path.weight.step(scattering.value, scattering.pdf);
}

/// Survival falls so slowly with the order that the weights of long paths grow only as a small power of their length.
float PathTracer::most_survival(const Path& path, const Vertex& vertex) const {
    constexpr int orders_without_risk = 1024;
    const bool at_risk =
        path.order > orders_without_risk && !path.from_medium && vertex.place == Vertex::Place::surface;
    return at_risk ? 1 - 2 / static_cast<float>(path.order) : 1;
}

Packet PathTracer::emitted(const Path& path, const Hit& hit, const LightGroup& lights) const {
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
        const double choice = scenery.lamps().probability(importance_at(whole.origin), *hit.lamp);
        sum = hit.lamp->radiance(hit.point, *band_) *
              share(choice, hit.lamp->pdf(whole, hit.point), hit.lamp->volumetric_scale);
    } else if (!(spheres_apart_ && hit.kind == Hit::Kind::sphere)) {
        sum = hit.lamp->radiance(hit.point, *band_);
    }
    return world.refraction ? ratio(sum, world.refraction->index_squared(path.ray.at(hit.distance), *band_)) : sum;
}

Packet PathTracer::transmittance_to_light(const Vec3& from, const LightSample& sample, const Shadow& how) {
    const Ray ray{from, sample.direction};
    const auto along = [&](const Ray& part, double distance) -> Packet {
        const float visibility = scenery.visibility(part, distance, how.lamp);
        return visibility == 0
                   ? 0
                   : visibility * tracker.transmittance(part, distance, *band_, *random_, how.roulette_below);
    };
    if (how.bending == nullptr) return along(ray, sample.distance);
    cut_into_segments(*how.bending, ray, cut_);
    Packet product = 1;
    for (auto part = cut_.begin(); part != cut_.end() && !product.is_zero(); ++part)
        product *= along(part->ray, part->length);
    return product;
}

Packet PathTracer::trace_shadow_ray(const Path& path, const Vertex& vertex, const LightSample& sample, double choice,
                                    const Shadow& how, float importance) {
    const Scattering scattering = vertex.toward(sample.direction);
    Packet light = scattering.value * sample.weight;
    if (light.is_zero()) return {};
    if (const float survival = light.largest() * importance; survival < 1) {
        if (random_->uniform() >= survival) return {};
        light *= 1 / survival;
    }
    float share = sample.pdf == infinity ? 1 : power_heuristic(choice * sample.pdf, band_->mean(scattering.pdf));
    if (path.mirror != 0) {
        const Ray unbent{vertex.position, how.unbent != nullptr ? *how.unbent : sample.direction};
        share =
            share_on_mirror(path, unbent, sample.distance, how.lamp, sample.pdf, band_->mean(scattering.pdf), share);
    }
    return light * share * transmittance_to_light(vertex.position, sample, how);
}

LightEstimate PathTracer::sample_distant_light(const Path& path, const Vertex& vertex, const Light& light, bool mis,
                                               float roulette_below) {
    std::optional<LightSample> sample = light.sample(*band_, *random_);
    if (!sample) return {};
    if (!mis) sample->pdf = infinity;
    if (vertex.place == Vertex::Place::medium) sample->weight *= light.volumetric_scale;
    return light_from(path, vertex, *sample, roulette_below);
}

/// With refraction, MIS goes by the density of the true direction, here and where a ray meets the light.
LightEstimate PathTracer::light_from(const Path& path, const Vertex& vertex, const LightSample& sample,
                                     float roulette_below) {
    if (!world.refraction) return {trace_shadow_ray(path, vertex, sample, 1, {roulette_below}), sample.direction};
    LightEstimate estimate = sample_refracted_light(path, vertex, sample, Bending::Limb::own, roulette_below);
    estimate.radiance += sample_refracted_light(path, vertex, sample, Bending::Limb::opposite, roulette_below).radiance;
    return estimate;
}

/// The most refracted wavelength sees a light wherever any does, and its ray tells which lanes need one of their own.
LightEstimate PathTracer::sample_refracted_light(const Path& path, const Vertex& vertex, const LightSample& sample,
                                                 Bending::Limb limb, float roulette_below) {
    const Refraction& refraction = *world.refraction;
    const auto image_by = [&](const Bending& bending) {
        return bending.image_of(vertex.position, sample.direction, limb);
    };
    const auto traced = [&](const Bending& bending, const std::optional<Bending::Image>& image) -> Packet {
        if (!image) return 0;
        const LightSample seen{sample.weight * static_cast<float>(image->spreading), image->direction, sample.pdf};
        return trace_shadow_ray(path, vertex, seen, 1, {roulette_below, nullptr, &bending, &sample.direction});
    };
    const bool has_parted = path.course != Refraction::shared;
    const Bending& first = has_parted ? refraction.of(*band_, path.course) : refraction.strongest();
    const std::optional<Bending::Image> image = image_by(first);
    if (!image) return {};
    if (has_parted) return {traced(first, image), image->direction};

    Packet sum;
    for (const auto& [course, lanes] :
         refraction.groups_along({vertex.position, image->direction}, Refraction::most_direct_angle, *band_,
                                 path.weight.throughput(), *random_)) {
        const Bending& bending = refraction.of(*band_, course);
        sum += lanes * traced(bending, &bending == &first ? image : image_by(bending));
    }
    return {sum, image->direction};
}

LightEstimate PathTracer::sample_lamp(const Path& path, const Vertex& vertex, const Lamp& lamp, double choice,
                                      float importance) {
    const std::optional<LightSample> sample = lamp.sample(vertex.position, *band_, *random_);
    return sample ? light_from(path, vertex, lamp, *sample, choice, importance) : LightEstimate{};
}

/// Light from a lamp is taken to go straight.
LightEstimate PathTracer::light_from(const Path& path, const Vertex& vertex, const Lamp& lamp, LightSample sample,
                                     double choice, float importance) {
    if (vertex.place == Vertex::Place::medium) sample.weight *= lamp.volumetric_scale;
    if (world.refraction) sample.weight = ratio(sample.weight, world.refraction->index_squared(lamp.centre, *band_));
    return {trace_shadow_ray(path, vertex, sample, choice, {Tracker::usual_roulette, &lamp}, importance),
            sample.direction};
}

void PathTracer::sample_lights(const Path& path, const Vertex& vertex, const LightGroup& lights) {
    for (const Light* light : lights.distant) add(path, vertex, sample_distant_light(path, vertex, *light));
    if (!lights.has_lamps) return;
    const auto [lamp, probability, rest] =
        scenery.lamps().pick(importance_at(vertex.position), random_->fine_uniform());
    if (lamp != nullptr)
        add(path, vertex, sample_lamp(path, vertex, *lamp, probability), static_cast<float>(1 / probability));
}

}  // namespace airlight
