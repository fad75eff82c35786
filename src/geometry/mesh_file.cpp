#include "geometry/mesh_file.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <span>

#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <fmt/format.h>
#include <assimp/Importer.hpp>

#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "geometry/file_finishes.hpp"
#include "geometry/mesh_access.hpp"
#include "geometry/truncation.hpp"

namespace airlight {
namespace {

template <class List>
void require_finite(const List& list, const char* what) {
    for (std::size_t i = 0; i < list.size(); ++i) {
        if (std::all_of(list[i].begin(), list[i].end(), [](float value) { return std::isfinite(value); })) continue;
        throw Error(fmt::format("the {} of a vertex is not finite", what));
    }
}

/// glTF's vertex colours are linear. Other formats' are sRGB, as they are shown.
Part part_of(const aiMesh& mesh, bool linear_colours) {
    Part part;
    part.positions.reserve(mesh.mNumVertices + 1);
    for (unsigned i = 0; i < mesh.mNumVertices; ++i) {
        part.positions.push_back({mesh.mVertices[i].x, mesh.mVertices[i].y, mesh.mVertices[i].z});
        if (mesh.HasNormals()) part.normals.push_back({mesh.mNormals[i].x, mesh.mNormals[i].y, mesh.mNormals[i].z});
        if (mesh.HasTextureCoords(0)) part.uvs.push_back({mesh.mTextureCoords[0][i].x, mesh.mTextureCoords[0][i].y});
        if (!mesh.HasVertexColors(0)) continue;
        Point3& colour =
            part.colours.emplace_back(Point3{mesh.mColors[0][i].r, mesh.mColors[0][i].g, mesh.mColors[0][i].b});
        for (float& value : colour) value = std::clamp(linear_colours ? value : linear_from_srgb(value), 0.0F, 1.0F);
    }
    require_finite(part.positions, "position");
    require_finite(part.normals, "normal");
    require_finite(part.uvs, "texture coordinate");
    require_finite(part.colours, "colour");
    part.triangles.reserve(mesh.mNumFaces);
    for (const aiFace& face : std::span(mesh.mFaces, mesh.mNumFaces)) {
        if (face.mNumIndices == 3) part.triangles.push_back({face.mIndices[0], face.mIndices[1], face.mIndices[2]});
    }
    return part;
}

void place_nodes(const aiNode& node, const Transform& parent, const std::vector<std::optional<std::size_t>>& parts,
                 std::vector<Instance>& pieces) {
    const aiMatrix4x4& m = node.mTransformation;
    const Transform here =
        parent * Transform{{m.a1, m.b1, m.c1}, {m.a2, m.b2, m.c2}, {m.a3, m.b3, m.c3}, {m.a4, m.b4, m.c4}};
    const double volume = dot(here.x, cross(here.y, here.z));
    if (!std::isfinite(volume + length(here.origin))) throw Error("a node's transform is not finite");
    if (volume == 0) return;  // a scale of 0 is how exporters hide things
    for (const unsigned mesh : std::span(node.mMeshes, node.mNumMeshes)) {
        if (const std::optional<std::size_t>& part = parts[mesh]) pieces.push_back({*part, here});
    }
    for (const aiNode* child : std::span(node.mChildren, node.mNumChildren)) place_nodes(*child, here, parts, pieces);
}

std::vector<Instance> import_mesh(const Mesh& mesh, Model& model) {
    const std::string format = lower_case(mesh.file.extension().string());
    const bool gltf = format == ".gltf" || format == ".glb";
    if (!gltf && format != ".obj" && format != ".ply") throw Error("its name must end in .gltf, .glb, .obj or .ply");
    check_not_cut_short(mesh.file);

    Assimp::Importer importer;
    auto* access = new MeshAccess;
    importer.SetIOHandler(access);  // which now owns it
    const aiScene* scene =
        importer.ReadFile(mesh.file.string(), aiProcess_ValidateDataStructure | aiProcess_Triangulate);
    if (scene == nullptr) throw Error(fmt::format("it is damaged or has no triangles: {}", importer.GetErrorString()));
    const bool own_finishes = mesh.material.type == Material::Type::file;
    if (own_finishes && !access->missing_materials.empty()) {
        throw Error(fmt::format("its materials, {}, are missing or empty. Set mesh.material.type to do without them",
                                access->missing_materials));
    }

    FileFinishes finishes(*scene, mesh.file, gltf, model);
    std::vector<std::optional<std::size_t>> parts;
    for (const aiMesh* source : std::span(scene->mMeshes, scene->mNumMeshes)) {
        Part part = part_of(*source, gltf);
        parts.push_back(part.triangles.empty() ? std::nullopt : std::optional(model.parts.size()));
        if (part.triangles.empty()) continue;
        if (own_finishes) part.finish = finishes.add(source->mMaterialIndex, !part.colours.empty());
        if (!own_finishes) part.colours = {};
        model.parts.push_back(std::move(part));
    }

    const double unit = mesh.unit_m;
    const Transform axes = mesh.up == Mesh::Up::y ? Transform{{unit, 0, 0}, {0, 0, unit}, {0, -unit, 0}}
                                                  : Transform{{unit, 0, 0}, {0, unit, 0}, {0, 0, unit}};
    std::vector<Instance> pieces;
    if (scene->mRootNode != nullptr) place_nodes(*scene->mRootNode, axes, parts, pieces);
    if (pieces.empty()) throw Error("it has no triangles");
    return pieces;
}

}  // namespace

std::vector<Instance> read_mesh_file(const Mesh& mesh, Model& model) {
    check_readable(mesh.file);
    try {
        return import_mesh(mesh, model);
    } catch (const Error& error) {
        const std::string_view why = error.what();
        throw Error(fmt::format("cannot read the mesh {}: {}", mesh.file.string(), why.substr(0, why.find('\n'))));
    }
}

}  // namespace airlight
