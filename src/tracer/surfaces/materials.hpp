#pragma once

#include <vector>

#include "spectrum/bands.hpp"
#include "tracer/surfaces/ground.hpp"
#include "tracer/surfaces/meshes.hpp"

namespace airlight {

/// What the meshes' triangles do to light.
class Materials {
public:
    Materials(const Meshes& meshes, const Bands& bands);

    float opacity(const MeshPoint& point) const;

    /// The radiance of the part that is opaque.
    Packet emission(const MeshPoint& point, const Band& band) const;

    /// Makes the vertex at which a path that travels along `direction` stops, just off the side that it meets.
    void shade(const MeshPoint& point, const Vec3& direction, const Band& band, Vertex& vertex) const;

private:
    struct Spectra {
        std::vector<Packet> albedo;
        std::vector<Packet> emission;
    };

    const Part& part_at(const MeshPoint& point) const { return model_.parts[model_.instances[point.instance].part]; }
    std::array<float, 4> texel(int texture, const MeshPoint& point, bool of_emission = false) const;
    Packet tint(const Vec3& colour, const Band& band) const { return min(basis_(colour, band), 1); }
    Vec3 shading_normal(const MeshPoint& point, const Vec3& facing, const Vec3& direction) const;

    const Meshes& meshes_;
    const Model& model_;
    ColourBasis basis_;
    std::vector<Spectra> spectra_;  ///< By material
    CosineLobe lambert_;
};

}  // namespace airlight
