#include "tracer/guide/shadow_map.hpp"

#include <limits>

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include "files/kept.hpp"
#include "math/sampling.hpp"
#include "tracer/media/tracker.hpp"

namespace airlight {
namespace {

/// Dense media may have no end. Their shadows are mapped this far across, and cast from this far toward the sun.
constexpr double mapped_reach_m = 1e5;
constexpr double casting_reach_m = 1e6;

double warp(double x) { return std::copysign(std::sqrt(std::abs(x)), x); }
double unwarp(double x) { return x * std::abs(x); }

}  // namespace

std::shared_ptr<const ShadowMap> kept_shadow_map(const Scenery& scenery, Media dense_media, const Band& band,
                                                 const Vec3& sun, const Vec3& camera) {
    const auto trace = [&] { return ShadowMap(scenery, dense_media, band, sun, camera); };
    if (scenery.solids()) return std::make_shared<const ShadowMap>(trace());  // they have no fingerprint
    return kept(fmt::format("{} {} {} {} {} {} {} {}", band.index, sun.x, sun.y, sun.z, camera.x, camera.y, camera.z,
                            fingerprint_of(dense_media)),
                trace);
}

ShadowMap::ShadowMap(const Scenery& scenery, Media dense_media, const Band& band, const Vec3& sun, const Vec3& camera)
    : sun_(sun), centre_(camera), depths_(std::size_t{side} * side) {
    // A level axis keeps the box about a landscape tight.
    axes_[0] = std::abs(sun.z) < 0.9999 ? normalize(cross({0, 0, 1}, sun)) : tangents_of(sun)[0];
    axes_[1] = cross(sun, axes_[0]);
    if (const std::optional<Box> meshes = scenery.mesh_bounds()) {
        for (unsigned i = 0; i < 8; ++i) bounds_.add(to_map(meshes->corner(i) - centre_));
    }
    if (!dense_media.empty()) {
        bounds_.add({-mapped_reach_m, -mapped_reach_m, 0});
        bounds_.add({mapped_reach_m, mapped_reach_m, casting_reach_m});
    }
    bounds_ = bounds_.grown(1e-3 * bounds_.radius() + 1e-6);
    first_ = {warp(bounds_.low.x), warp(bounds_.low.y)};
    texels_ = {side / (warp(bounds_.high.x) - first_[0]), side / (warp(bounds_.high.y) - first_[1])};
    tbb::parallel_for(0, side, [&](int row) { trace_row(scenery, dense_media, band, row); });
}

void ShadowMap::trace_row(const Scenery& scenery, Media dense_media, const Band& band, int row) {
    Tracker tracker(dense_media, 1, Tracker::Collisions::all);
    std::vector<Hit> hits;
    Vertex vertex;
    Random random(0, row);
    for (int column = 0; column < side; ++column) {
        Packet::Lanes depths;
        for (int i = 0; i < Packet::size; ++i) {
            const auto stratum = [&](int stride) { return (i * stride % Packet::size + 0.5) / Packet::size; };
            const double x = unwarp(first_[0] + (column + stratum(1)) / texels_[0]);
            const double y = unwarp(first_[1] + (row + stratum(3)) / texels_[1]);
            const Ray ray{centre_ + x * axes_[0] + y * axes_[1] + bounds_.high.z * sun_, -sun_};
            scenery.trace(ray, false, hits);
            const Hit& hit = pick_hit(hits, random);
            // The planet's own shadow is in the coarse sky, and a mesh that stands in it casts none.
            const bool casts = hit.kind == Hit::Kind::mesh && !scenery.is_behind_planet({ray.at(hit.distance), sun_});
            double distance = casts ? hit.distance : std::numeric_limits<float>::max();
            PathWeight weight(band, random);
            random.prime(stratum(5));
            if (tracker.track(ray, hit.distance, band, Tracker::Flight::free, weight, random, vertex))
                distance = length(vertex.position - ray.origin);
            depths[i] = static_cast<float>(bounds_.high.z - distance);
        }
        depths_[row * side + column] = Packet(depths);
    }
}

Interval ShadowMap::shadowed_span(const Ray& ray, double distance) const {
    Box shadow = bounds_;
    shadow.low.z = -infinity;
    return shadow.clip({to_map(ray.origin - centre_), to_map(ray.direction)}, {0, distance});
}

float ShadowMap::visibility(const Vec3& point) const {
    const Vec3 place = to_map(point - centre_);
    if (place.x < bounds_.low.x || place.x > bounds_.high.x || place.y < bounds_.low.y || place.y > bounds_.high.y)
        return 1;
    const auto texel = [&](std::size_t axis, double x) {
        return static_cast<int>(std::clamp((warp(x) - first_[axis]) * texels_[axis], 0.0, side - 1.0));
    };
    const Packet& depths = depths_[texel(1, place.y) * side + texel(0, place.x)];
    return where_positive(depths - static_cast<float>(place.z), 0, 1.0F / Packet::size).sum();
}

}  // namespace airlight
