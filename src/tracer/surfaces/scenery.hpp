#pragma once

#include <memory>
#include <vector>

#include "tracer/glints/mirrors.hpp"
#include "tracer/lights/lamp_tree.hpp"
#include "tracer/surfaces/ground.hpp"
#include "tracer/surfaces/materials.hpp"

namespace airlight {

/// Something that a ray meets.
struct Hit {
    /// `bend` is the end of one straight part of a refracted ray.
    enum class Kind { space, ground, mesh, sphere, end_of_reach, bend };

    Kind kind{};
    double distance = infinity;
    float opacity = 1;
    MeshPoint point;
    const Lamp* lamp = nullptr;  ///< If it shines
};

/// The share of light that gets through to the last of a ray's hits.
inline float transparency(const std::vector<Hit>& hits) {
    float share = 1;
    for (std::size_t i = 0; i + 1 < hits.size(); ++i) share *= 1 - hits[i].opacity;
    return share;
}

/// Ends a ray's hits at a distance, if they go beyond it.
inline void end_hits_at(std::vector<Hit>& hits, double distance, Hit::Kind kind) {
    if (std::erase_if(hits, [&](const Hit& hit) { return hit.distance > distance; }) > 0)
        hits.push_back({.kind = kind, .distance = distance});
}

/// The surface that stops a ray. A transparent one does so by chance, as a medium does.
inline const Hit& pick_hit(const std::vector<Hit>& hits, Random& random) {
    return *std::find_if(hits.begin(), hits.end() - 1, [&](const Hit& hit) { return random.uniform() < hit.opacity; });
}

/// Every surface, and the lights that stand among them.
class Scenery {
public:
    Scenery(const Scene& scene, const Bands& bands);

    const LampTree& lamps() const { return lamps_; }
    /// Null if there are none.
    const Mirrors* mirrors() const { return mirrors_.get(); }
    bool is_mirror(const Hit& hit) const {
        return mirrors_ && hit.kind == Hit::Kind::mesh && mirrors_->holds(hit.point);
    }
    /// The box about all meshes and solid lamps.
    const std::optional<Box>& solids() const { return solids_; }
    const Model* model() const { return meshes_ ? &meshes_->model() : nullptr; }
    std::optional<Box> mesh_bounds() const { return meshes_ ? std::optional(meshes_->model().bounds) : std::nullopt; }

    /// What a ray meets, in order, up to and including the first thing that is opaque or space itself.
    /// `from_camera` asks for the planet in double-word arithmetic.
    void trace(const Ray& ray, bool from_camera, std::vector<Hit>& hits) const;

    bool is_behind_planet(const Ray& ray) const { return ground_.quick_distance(ray) < infinity; }

    /// The share of light that surfaces let through, on the way to a light.
    float visibility(const Ray& ray, double distance, const Lamp* target) const;

    /// Where a ray meets the ground or a mesh: the surface's own normal, to either side.
    Vec3 normal(const Hit& hit, const Vec3& point) const {
        return hit.kind == Hit::Kind::mesh ? meshes_->facet(hit.point).normal : ground_.normal(point);
    }

    /// False if the surface scatters nothing.
    bool shade(const Hit& hit, const Ray& ray, const Band& band, Vertex& vertex) const;

private:
    Ground ground_;
    std::unique_ptr<Meshes> meshes_;
    std::unique_ptr<Materials> materials_;
    std::unique_ptr<Mirrors> mirrors_;
    bool opaque_ = true;
    std::vector<const Lamp*> lamp_of_instance_;
    LampTree lamps_;
    std::optional<Box> solids_;
};

}  // namespace airlight
