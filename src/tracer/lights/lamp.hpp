#pragma once

#include "math/box.hpp"
#include "math/constants.hpp"
#include "tracer/lights/light.hpp"
#include "tracer/surfaces/meshes.hpp"

namespace airlight {

/// Within this distance a point light is no brighter, so that a ray through it gathers a finite amount of light.
inline constexpr double point_light_core_m = 1e-3;

/// A place on a lamp.
struct LampPoint {
    Vec3 position;
    MeshPoint on_mesh;
};

/// A light with a position.
class Lamp {
public:
    virtual ~Lamp() = default;

    /// A point on the lamp, as seen from somewhere. Nothing, if no light comes from it.
    virtual std::optional<LightSample> sample(const Vec3& from, const Band& band, Random& random) const = 0;

    /// The same in two steps, for when the place that it lights is not yet known. The weight is over the density of
    /// `sample_point`, and the pdf is the one that `sample` would have.
    virtual LampPoint sample_point(Random& random) const = 0;
    virtual std::optional<LightSample> light_from(const LampPoint& point, const Vec3& from, const Band& band) const = 0;

    /// These two are for lamps that a ray can hit: the density with which `sample` draws that ray, and what it sees.
    virtual double pdf(const Ray& /*ray*/, const MeshPoint& /*point*/) const { return 0; }
    virtual Packet radiance(const MeshPoint& /*point*/, const Band& /*band*/) const { return 0; }

    /// The distance along a ray to a lamp that is a solid of its own, and not a mesh.
    virtual double intersect(const Ray& /*ray*/) const { return infinity; }

    /// The share of its full intensity that it sends toward a point.
    virtual double aim(const Vec3& /*point*/) const { return 1; }

    /// A stretch of a ray outside which it sends no light.
    virtual Interval lit_span(const Ray& /*ray*/) const { return {0, infinity}; }

    Vec3 centre;
    double radius = point_light_core_m;  ///< Of a sphere that holds it
    double brightness = 0;               ///< About its full intensity: what the choice among lamps goes by
    Vec3 beam_axis{0, 0, 1};
    double beam_versine = 2;  ///< It shines only where 1 − cos θ from that axis is less
    double beam_taper = 0;    ///< From 0 for an even beam, to 1 for one that fades from its axis on
    bool is_point = false;
    bool solid = false;
    float volumetric_scale = 1;
    std::size_t leaf = 0;  ///< Its place in the tree
};

}  // namespace airlight
