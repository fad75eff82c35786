#include "tracer/estimators/integrator.hpp"

#include <algorithm>

/// The walk of a path. What it gathers on the way is in direct_light.cpp and detours.cpp.
namespace airlight {
namespace {

/// Roulette starts where a path's throughput has fallen to this share of what it was at the first vertex.
constexpr float roulette_share = 0.5F;

/// Stands in for that of the first surface, which is shaded only after the path in the media before it has ended.
constexpr float usual_albedo = 0.25F;

/// Between surfaces that lose no light, nothing else would end a path. Survival falls so slowly with the order that the
/// weights of long paths grow only as a small power of their length.
constexpr int orders_without_risk = 1024;

}  // namespace

Integrator::Integrator(const World& world, Layers& layers, bool spheres_apart)
    : world_(world),
      scenery_(world.scenery),
      layers_(layers),
      spheres_apart_(spheres_apart),
      equi_angular_(world.equi_angular && world.scenery.lamps().shines() && !world.media.empty()),
      tracker_(world.media, world.majorant_scale) {}

void Integrator::add_radiance(const Ray& ray, const Band& band, Random& random) {
    first_throughput_ = 0;
    Path path{PathWeight(band, random), ray, band, random};
    if (world_.wavelength_sampling != Transport::Wavelengths::mis)
        path.weight.trust_hero(world_.wavelength_sampling == Transport::Wavelengths::single);
    if (world_.estimator == Estimator::plain || world_.max_order == 0) {
        if (advance(path)) follow(path);
        return;
    }

    // What the ray ends on and the media before that each get a path, so that neither is left to chance.
    const Hit hit = look(path);
    Path to_end = path;
    if (hit.kind == Hit::Kind::space) {
        add_emission_through_media(path, hit);
    } else {
        const bool reflects = hit.kind == Hit::Kind::ground || hit.kind == Hit::Kind::mesh;
        to_end.weight.scale(tracker_.transmittance(ray, hit.distance, band, random));
        first_throughput_ = reflects ? usual_albedo * to_end.weight.throughput().largest() : 0;
    }
    if (tracker_.track(ray, hit.distance, band, Tracker::Flight::forced, path.weight, random, vertex_)) follow(path);
    if (hit.kind != Hit::Kind::space && land(to_end, hit)) follow(to_end);
}

void Integrator::find_hits(const Ray& ray, bool from_camera) {
    scenery_.trace(ray, from_camera, hits_);
    if (from_camera && std::erase_if(hits_, [&](const Hit& hit) { return hit.distance > reach_; }) > 0) {
        hits_.push_back({.kind = Hit::Kind::end_of_reach, .distance = reach_});
    }
}

/// The surface that would stop the ray. A transparent one does so by chance, as a medium does.
const Hit& Integrator::pick_hit(Random& random) const {
    return *std::find_if(hits_.begin(), hits_.end() - 1,
                         [&](const Hit& hit) { return random.uniform() < hit.opacity; });
}

/// Traces the path's ray, lights the media along it from a lamp, and picks the surface that would stop it.
const Hit& Integrator::look(Path& path) {
    find_hits(path.ray, path.order == 0);
    if (equi_angular_ && path.order < world_.max_order) add_lamp_on_ray(path);
    return pick_hit(path.random);
}

/// From a vertex to the path's end.
void Integrator::follow(Path& path) {
    path.inscattered = vertex_.place == Vertex::Place::medium;
    first_throughput_ = std::max(first_throughput_, path.weight.throughput().largest());
    do {
        ++path.order;
        add_sampled_lights(path);
    } while (scatter(path) && advance(path));
}

/// Moves along the ray to the next vertex, if there is one, and adds the light of any emitter that the ray sees.
bool Integrator::advance(Path& path) {
    const Hit& hit = look(path);
    const auto fly = [&](Tracker::Flight flight) {
        return tracker_.track(path.ray, hit.distance, path.band, flight, path.weight, path.random, vertex_);
    };
    const bool last = path.order == world_.max_order;
    if (last || (hit.kind == Hit::Kind::space && world_.estimator == Estimator::fast)) {
        // Thin air scatters few paths, and those that it lets go are lost. So take the light from space by its
        // transmittance, and make the path scatter.
        add_emission_through_media(path, hit);
        return !last && fly(Tracker::Flight::forced);
    }
    return fly(Tracker::Flight::free) || land(path, hit);
}

bool Integrator::land(Path& path, const Hit& hit) {
    if (path.weight.throughput().is_zero()) return false;
    add(path, emitted(path, hit));
    if (!scenery_.shade(hit, path.ray, path.band, vertex_)) return false;
    path.weight.scale(vertex_.strength());
    path.rivals = 0;  // no detour lands
    return true;
}

/// Plays roulette, picks the path's next direction, and may send a detour toward the sun.
bool Integrator::scatter(Path& path) {
    float survival = path.weight.throughput().largest() / (roulette_share * first_throughput_);
    if (path.order > orders_without_risk && !path.from_medium && vertex_.place == Vertex::Place::surface) {
        survival = std::min(survival, 1 - 2 / static_cast<float>(path.order));
    }
    if (!(survival >= 1)) {
        if (!(path.random.uniform() < survival)) return false;
        path.weight.scale(1 / survival);
    }
    const Detour detour = plan_detour(path);
    std::optional<Path> sunward;
    if (detour.chance > 0 && path.random.uniform() < detour.chance) sunward.emplace(begin_detour(path, detour));
    turn(path, detour);
    if (sunward) follow_detour(*sunward);
    return !path.weight.throughput().is_zero();
}

void Integrator::turn(Path& path, const Detour& detour) {
    const Vec3 direction = vertex_.sample(path.weight.hero(), path.random);
    const Scattering scattering = vertex_.toward(direction);
    path.ray = {vertex_.position, direction};
    path.from_medium = vertex_.place == Vertex::Place::medium;
    path.direction_pdf = path.band.mean(scattering.pdf);
    path.weight.step(scattering.value, scattering.pdf);
    count_rivals(path, detour);
}

Packet Integrator::transmittance(const Ray& ray, const Band& band, Random& random) {
    find_hits(ray, true);
    return tracker_.transmittance(ray, hits_.front().distance, band, random);
}

bool Integrator::may_hide_light(const Ray& ray) {
    if ((world_.lights.empty() && !scenery_.lamps().shines()) || world_.max_order == 0) return false;
    scenery_.trace(ray, true, hits_);
    if (hits_.front().kind == Hit::Kind::space) return tracker_.may_scatter(ray, infinity, world_.bands.all().front());
    const auto scatters = [](const auto& medium) { return medium->scatters(); };
    return scenery_.has_meshes() || std::any_of(world_.media.begin(), world_.media.end(), scatters);
}

}  // namespace airlight
