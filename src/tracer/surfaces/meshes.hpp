#pragma once

#include <cstdint>
#include <memory>
#include <optional>

#include "geometry/model.hpp"

struct RTCSceneTy;
struct RTCDeviceTy;

namespace airlight {

/// A point on a triangle, by the weights of its second and third corners.
struct MeshPoint {
    std::uint32_t instance = 0;
    std::uint32_t triangle = 0;
    double u = 0;
    double v = 0;
};

struct MeshHit {
    MeshPoint point;
    double distance = 0;
    double beyond = 0;  ///< A distance from which a search no longer finds this hit
};

/// A triangle's plane at one point, in doubles.
struct Facet {
    Vec3 position;
    Vec3 normal;  ///< Of unit length, to either side
    double area = 0;
    double margin = 0;  ///< A ray that starts this far off the plane cannot hit the triangle by rounding
};

/// Finds triangles with Embree. That works in floats, so it is given everything relative to the point of the meshes'
/// bounds that is nearest to the camera. Each ray is first brought up to those bounds, and a path goes on from
/// the triangle's own plane, in doubles.
class Meshes {
public:
    Meshes(Model model, const Vec3& camera);

    const Model& model() const { return model_; }
    std::optional<MeshHit> intersect(const Ray& ray, Interval interval) const;
    bool occlude(const Ray& ray, double distance) const;
    Facet facet(const MeshPoint& point) const;

private:
    Model model_;
    Vec3 anchor_;
    Box bounds_;
    std::unique_ptr<RTCDeviceTy, void (*)(RTCDeviceTy*)> device_;
    std::unique_ptr<RTCSceneTy, void (*)(RTCSceneTy*)> scene_;
};

}  // namespace airlight
