#pragma once

#include <optional>
#include <vector>

#include "tracer/guide/local_light.hpp"
#include "tracer/media/media_set.hpp"
#include "tracer/surfaces/scenery.hpp"

namespace airlight {

/// What the guide knows of the things that are not in its coarse sky: meshes, fog and dense media.
class Surroundings {
public:
    Surroundings(const MediaSet& media, const Scenery& scenery);

    /// A rough bound on the diffuse radiance that they add, for each unit of sunlight.
    float unpredicted_radiance() const { return unpredicted_radiance_; }

    /// For each of eight rays from a point, from 0 to 1: how much they may change what it finds.
    Packet uncertainty(const Vec3& point, const LocalLight::Directions& directions) const;

    /// Whether a ray ends on a surface. It is for points in shadow, to which the coarse sky's light comes mostly from
    /// behind whatever casts the shadow.
    bool is_blocked(const Ray& ray) const { return scenery_.visibility(ray, infinity, nullptr) < 0.5F; }
    bool has_dense_media() const { return has_dense_media_; }
    bool is_empty() const { return !meshes_ && fog_ == nullptr && veil_opacity_ == 0 && !has_dense_media_; }
    float veil_opacity() const { return veil_opacity_; }
    bool has_fog() const { return fog_ != nullptr; }
    Packet fog_albedo(const Band& band) const { return fog_->albedo(band); }

    /// What thin fog does to eight rays from a point inside it, as a plane-parallel slab with a grey extinction.
    struct FogEffect {
        Packet::Lanes opacity;
        Packet::Lanes sunlit;  ///< The sunlight that it scatters once along each, for an irradiance and an albedo of 1
    };
    std::optional<FogEffect> fog_effect(const Vec3& point, const LocalLight::Directions& directions, const Vec3& sun,
                                        const Band& band) const;

private:
    const Scenery& scenery_;
    std::optional<Box> meshes_;
    const HeightFog* fog_;
    float fog_opacity_;
    float veil_opacity_;
    bool has_dense_media_;
    float unpredicted_radiance_;
};

}  // namespace airlight
