#pragma once

#include <memory>
#include <optional>

#include "geometry/model.hpp"

struct RTCDeviceTy;
struct RTCSceneTy;

namespace airlight {

/// Casts rays at a model on the CPU, as an engine's baking tool would. It finds only what a ray meets, and no light.
class MeshRays {
public:
    /// The model must outlast it.
    explicit MeshRays(const Model& model);

    struct Hit {
        double distance = 0;
        Vec3 normal;  ///< On the ray's side
        std::size_t material = 0;
        Vec3 colour;  ///< Of its texture and its vertices
    };
    /// The first surface at which the opacity of all so far is above `threshold`.
    std::optional<Hit> cast(Ray ray, double threshold) const;

    /// Whether meshes hide the sky over a point, from 30° up.
    bool is_covered(const Vec3& point, const Vec3& up) const;

private:
    const Model& model_;
    std::shared_ptr<RTCDeviceTy> device_;
    std::shared_ptr<RTCSceneTy> scene_;
};

}  // namespace airlight
