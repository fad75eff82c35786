#include "tracer/glints/stray_light.hpp"

namespace airlight {
namespace {

/// A beam is taken to widen by this much for each metre, so that those from a curved mirror leave no gaps.
constexpr double beam_widening = 0.05;
constexpr int most_mirrors_in_view = 3;

double radius_at(const StrayBeam& beam, double distance) { return beam.radius + beam_widening * distance; }

/// The beam's irradiance at a point, and its width there.
std::array<double, 2> beam_at(const StrayBeam& beam, const Vec3& point) {
    const double along = std::clamp(dot(point - beam.ray.origin, beam.ray.direction), 0.0, beam.length);
    const Vec3 offset = point - beam.ray.at(along);
    const double radius = radius_at(beam, along);
    return {dot(offset, offset) < square(radius) ? beam.flux / (pi * square(radius)) : 0, 2 * radius};
}

}  // namespace

void StrayLightMeter::add(const StrayBeam& beam, double radiance) {
    radiance_ += radiance;
    second_moment_ += radiance * beam.radiance;
}

/// A beam lights the point itself, and also a place that is taken to be grey and to be seen from there.
void StrayLightMeter::add_on_surface(const Vec3& point, double albedo) {
    constexpr double share_scattered = 0.25;
    for (const StrayBeam& beam : world_.glints.strays) {
        double irradiance = beam_at(beam, point)[0];
        if (beam.length < infinity) {
            const Vec3 way = beam.ray.at(beam.length) - point;
            irradiance += share_scattered * beam.flux / (pi * (dot(way, way) + square(radius_at(beam, beam.length))));
        }
        add(beam, irradiance * albedo / pi);
    }
}

/// At the point of the ray that is nearest to each beam.
void StrayLightMeter::add_in_media(const Ray& ray, double distance, const Band& band, double throughput) {
    for (const StrayBeam& beam : world_.glints.strays) {
        const Vec3 way = beam.ray.origin - ray.origin;
        const double cosine = dot(ray.direction, beam.ray.direction);
        const double on_beam =
            std::clamp((cosine * dot(way, ray.direction) - dot(way, beam.ray.direction)) / (1 + 1e-9 - square(cosine)),
                       0.0, beam.length);
        const double nearest = std::clamp(dot(beam.ray.at(on_beam) - ray.origin, ray.direction), 0.0, distance);
        const auto [irradiance, width] = beam_at(beam, ray.at(nearest));
        if (irradiance == 0) continue;
        tracker_.make_vertex(ray, nearest, band, vertex_);
        if (vertex_.strength().is_zero()) continue;
        const double depth = std::min(vertex_.strength().largest() * std::min(width, distance), 1.0);
        add(beam, irradiance * throughput * depth * vertex_.toward(-beam.ray.direction).value.largest());
    }
}

StrayLight StrayLightMeter::along(Ray ray) {
    const Band& band = world_.bands.all()[(world_.bands.all().size() - 1) / 2];
    radiance_ = second_moment_ = 0;
    double throughput = 1;
    for (int count = 0; count <= most_mirrors_in_view; ++count) {
        world_.scenery.trace(ray, count == 0, hits_);
        const Hit& hit = hits_.back();
        if (!world_.media.all.empty()) add_in_media(ray, hit.distance, band, throughput);
        if (!world_.scenery.shade(hit, ray, band, vertex_)) break;
        add_on_surface(vertex_.position, throughput * vertex_.lobes().front().strength.largest());
        if (!vertex_.gloss()) break;
        const Gloss& gloss = *vertex_.gloss();
        const double cosine = dot(gloss.view, gloss.normal);
        throughput *= gloss.fresnel(cosine).largest();
        ray = {vertex_.position, normalize(2 * cosine * gloss.normal - gloss.view)};
    }
    if (!(radiance_ > 0)) return {};
    return {static_cast<float>(radiance_), static_cast<float>(std::min(second_moment_ / square(radiance_), 1e30))};
}

}  // namespace airlight
