#pragma once

#include <array>
#include <memory>
#include <vector>

#include "tracer/media/medium.hpp"
#include "tracer/surfaces/scenery.hpp"

namespace airlight {

/// A rough picture of the shadows that meshes and dense media cast under one sun. Each texel holds the depths at which
/// eight rays of sunlight were stopped. Texels are finest about the camera.
class ShadowMap {
public:
    /// Traces the map, on the threads of the current arena.
    ShadowMap(const Scenery& scenery, Media dense_media, const Band& band, const Vec3& sun, const Vec3& camera);

    /// The stretch of a ray outside which nothing is shadowed.
    Interval shadowed_span(const Ray& ray, double distance) const;

    /// The share of the sunlight that reaches a point.
    float visibility(const Vec3& point) const;

    std::size_t bytes() const { return depths_.size() * sizeof(Packet); }

private:
    static constexpr int side = 128;

    /// Across the sunlight, in two directions, and toward the sun.
    Vec3 to_map(const Vec3& vector) const { return {dot(vector, axes_[0]), dot(vector, axes_[1]), dot(vector, sun_)}; }
    void trace_row(const Scenery& scenery, Media dense_media, const Band& band, int row);

    Vec3 sun_;
    Vec3 centre_;
    std::array<Vec3, 2> axes_;
    Box bounds_;                      ///< Of all that casts shadows, in the map's axes
    std::array<double, 2> first_{};   ///< The warped coordinate of the first texel's edge
    std::array<double, 2> texels_{};  ///< For each unit of it
    std::vector<Packet> depths_;
};

/// The same, unless it has been kept from an earlier call. Only a map of media alone is kept.
std::shared_ptr<const ShadowMap> kept_shadow_map(const Scenery& scenery, Media dense_media, const Band& band,
                                                 const Vec3& sun, const Vec3& camera);

}  // namespace airlight
