#pragma once

#include "geometry/mesh_files/gltf_document.hpp"

namespace airlight::gltf {

/// One primitive of a mesh, with its morph targets at some weights.
class Primitive {
public:
    Primitive(Document& document, const Json& source, std::vector<double> weights);

    /// With no triangles, if it is of points or lines. If there are joints, each vertex is moved by its own.
    Part part(const std::vector<Transform>& joints);
    Uvs uvs(int set);
    bool has_vertex_alpha();

private:
    /// So many components for each vertex, or none if there is no such attribute.
    std::vector<float> attribute(const std::string& name, std::size_t components);
    std::vector<Point3> points(const std::string& name);
    std::vector<std::array<std::uint32_t, 3>> triangles();
    void pose(Part& part, const std::vector<Transform>& joints);

    Document& document_;
    const Json& source_;
    std::vector<double> weights_;
    std::optional<DracoMesh> draco_;
    std::optional<std::size_t> vertex_count_;
};

}  // namespace airlight::gltf
