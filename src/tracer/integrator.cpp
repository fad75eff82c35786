#include "tracer/integrator.hpp"

#include <algorithm>

namespace airlight {
namespace {

/// Roulette starts where a path's throughput has fallen to this share of what it was at the first vertex.
constexpr float roulette_share = 0.5F;

/// Veach's power heuristic, for a direction drawn with `pdf` that might have been drawn with `other`.
float mis_weight(double pdf, double other) { return static_cast<float>(other > 0 ? 1 / (1 + square(other / pdf)) : 1); }

}  // namespace

Integrator::Integrator(const World& world) : world_(world), tracker_(world.media, world.majorant_scale) {}

Packet Integrator::radiance(const Ray& ray, const Band& band, Random& random) {
    radiance_ = 0;
    first_throughput_ = 0;
    Path path{PathWeight(band, random), ray, band, random};

    const double distance = world_.ground.distance(ray);
    if (world_.estimator == Estimator::fast && distance < infinity && world_.max_order > 0) {
        // The ground and the air before it each get a path, so that neither is left to chance.
        Path to_ground = path;
        to_ground.weight.scale(tracker_.transmittance(ray, distance, band, random));
        land(to_ground, distance);
        follow(to_ground);
        if (tracker_.track(ray, distance, band, Tracker::Flight::forced, path.weight, random, vertex_)) follow(path);
    } else if (advance(path)) {
        follow(path);
    }
    return radiance_;
}

/// From a vertex to the path's end.
void Integrator::follow(Path& path) {
    first_throughput_ = std::max(first_throughput_, path.weight.throughput().largest());
    do {
        ++path.order;
        add_sampled_lights(path);
    } while (scatter(path) && advance(path));
}

/// Moves along the ray to the next vertex, if there is one, and adds the light from space that the ray sees.
bool Integrator::advance(Path& path) {
    const double distance = path.order == 0 ? world_.ground.distance(path.ray) : world_.ground.quick_distance(path.ray);
    const bool escapes = distance == infinity;
    const bool last = path.order == world_.max_order;

    if (last || (escapes && world_.estimator == Estimator::fast)) {
        // Thin air scatters few paths, and those that it lets go are lost. So take the light from space by its
        // transmittance, and make the path scatter.
        const Packet light = escapes ? light_from_space(path) : 0;
        if (!light.is_zero()) radiance_ += light * tracker_.transmittance(path.ray, infinity, path.band, path.random);
        return !last && tracker_.track(path.ray, infinity, path.band, Tracker::Flight::forced, path.weight, path.random,
                                       vertex_);
    }

    if (tracker_.track(path.ray, distance, path.band, Tracker::Flight::free, path.weight, path.random, vertex_)) {
        return true;
    }
    if (escapes) {
        radiance_ += light_from_space(path);
        return false;
    }
    land(path, distance);
    return true;
}

void Integrator::land(Path& path, double distance) {
    world_.ground.shade(path.ray.at(distance), path.band, vertex_);
    path.weight.scale(vertex_.strength());
}

/// Plays roulette, and picks the path's next direction.
bool Integrator::scatter(Path& path) {
    const float survival = path.weight.throughput().largest() / (roulette_share * first_throughput_);
    if (!(survival >= 1)) {
        if (!(path.random.uniform() < survival)) return false;
        path.weight.scale(1 / survival);
    }
    const Vec3 direction = vertex_.sample(path.weight.hero(), path.random);
    const Packet density = vertex_.density(direction);
    path.ray = {vertex_.position, direction};
    path.direction_pdf = path.weight.mixed(density);
    path.weight.step(density, density);
    return true;
}

void Integrator::add_sampled_lights(Path& path) {
    for (const auto& light : world_.lights) {
        const std::optional<LightSample> sample = light->sample(path.band, path.random);
        if (!sample) continue;
        const Ray shadow{vertex_.position, sample->direction};
        if (world_.ground.quick_distance(shadow) < infinity) continue;
        const Packet density = vertex_.density(sample->direction);
        radiance_ += path.weight.throughput() * density * sample->weight *
                     tracker_.transmittance(shadow, infinity, path.band, path.random) *
                     mis_weight(sample->pdf, path.weight.mixed(density));
    }
}

Packet Integrator::light_from_space(const Path& path) const {
    const Vec3& direction = path.ray.direction;
    Packet sum;
    for (const auto& light : world_.lights) {
        if (path.order > 0) {
            sum += light->radiance(direction, path.band) * mis_weight(path.direction_pdf, light->pdf(direction));
        } else if (!light->disc()) {
            sum += light->radiance(direction, path.band);
        }
    }
    return sum * path.weight.throughput();
}

Packet Integrator::direct_radiance(const Light& light, const Ray& ray, const Band& band, Random& random) {
    if (world_.ground.distance(ray) < infinity) return 0;
    return light.radiance(ray.direction, band) * tracker_.transmittance(ray, infinity, band, random);
}

bool Integrator::may_hide_light(const Ray& ray) {
    if (world_.lights.empty() || world_.max_order == 0) return false;
    const Band& band = world_.bands.all().front();
    const double distance = world_.ground.distance(ray);
    if (distance == infinity) return tracker_.may_scatter(ray, infinity, band);
    return std::any_of(world_.media.begin(), world_.media.end(), [](const auto& medium) { return medium->scatters(); });
}

}  // namespace airlight
