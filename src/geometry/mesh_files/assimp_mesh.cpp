#include "geometry/mesh_files/assimp_mesh.hpp"

#include <span>

#include <assimp/postprocess.h>
#include <assimp/scene.h>
#include <fmt/format.h>
#include <assimp/Importer.hpp>

#include "airlight/error.hpp"
#include "geometry/mesh_files/assimp_access.hpp"

namespace airlight {
namespace {

/// Vertex colours are sRGB, as they are shown.
Part part_of(const aiMesh& mesh) {
    Part part;
    part.positions.reserve(mesh.mNumVertices + 1);
    for (unsigned i = 0; i < mesh.mNumVertices; ++i) {
        part.positions.push_back({mesh.mVertices[i].x, mesh.mVertices[i].y, mesh.mVertices[i].z});
        if (mesh.HasNormals()) part.normals.push_back({mesh.mNormals[i].x, mesh.mNormals[i].y, mesh.mNormals[i].z});
        if (!mesh.HasVertexColors(0)) continue;
        const aiColor4D& colour = mesh.mColors[0][i];
        part.colours.push_back({linear_from_srgb(colour.r), linear_from_srgb(colour.g), linear_from_srgb(colour.b)});
    }
    part.triangles.reserve(mesh.mNumFaces);
    for (const aiFace& face : std::span(mesh.mFaces, mesh.mNumFaces)) {
        if (face.mNumIndices == 3) part.triangles.push_back({face.mIndices[0], face.mIndices[1], face.mIndices[2]});
    }
    return part;
}

Uvs uvs_of(const aiMesh& mesh, int set) {
    Uvs uvs;
    for (unsigned i = 0; i < mesh.mNumVertices && mesh.HasTextureCoords(set); ++i)
        uvs.push_back({mesh.mTextureCoords[set][i].x, mesh.mTextureCoords[set][i].y});
    return uvs;
}

void note_what_is_left(const aiMesh& mesh, MeshBuilder& builder) {
    const std::string name = mesh.mName.C_Str();
    if ((mesh.mPrimitiveTypes & (aiPrimitiveType_POINT | aiPrimitiveType_LINE)) != 0)
        builder.leave_out("points and lines", name);
    if (mesh.HasBones()) builder.leave_out("the pose of a skin", name);
    if (mesh.mNumAnimMeshes > 0) builder.leave_out("blend shapes", name);
    const std::span colours(mesh.mColors[0], mesh.HasVertexColors(0) ? mesh.mNumVertices : 0);
    if (builder.keeps_materials() &&
        std::ranges::any_of(colours, [](const aiColor4D& one) { return one.a > 0 && one.a < 0.99F; }))
        builder.leave_out("the alpha of vertex colours", name);
}

Transform transform_of_node(const aiNode& node) {
    const aiMatrix4x4& m = node.mTransformation;
    return {{m.a1, m.b1, m.c1}, {m.a2, m.b2, m.c2}, {m.a3, m.b3, m.c3}, {m.a4, m.b4, m.c4}};
}

/// An FBX file gives its own axes, and its unit in centimetres. This takes them to y up and metres. Some releases of
/// Assimp put the like in the root node, which it replaces.
Transform fbx_axes(const aiScene& scene) {
    const auto setting = [&](const std::string& key, auto fallback) {
        if (scene.mMetaData != nullptr) scene.mMetaData->Get(key, fallback);
        return fallback;
    };
    const double metres = setting("UnitScaleFactor", double{setting("UnitScaleFactor", 1.0F)}) / 100;
    const auto axis = [&](const std::string& key, std::int32_t usual) {
        const std::int32_t which = setting(key, usual);
        return (setting(key + "Sign", std::int32_t{1}) / metres) *
               Vec3{which == 0 ? 1.0 : 0, which == 1 ? 1.0 : 0, which == 2 ? 1.0 : 0};
    };
    return Transform{axis("CoordAxis", 0), axis("UpAxis", 1), axis("FrontAxis", 2)}.inverse();
}

void place_nodes(const aiNode& node, const Transform& here, const std::vector<std::optional<std::size_t>>& parts,
                 MeshBuilder& builder) {
    for (const unsigned mesh : std::span(node.mMeshes, node.mNumMeshes)) {
        if (const std::optional<std::size_t>& part = parts[mesh]) builder.place(*part, here);
    }
    for (const aiNode* child : std::span(node.mChildren, node.mNumChildren))
        place_nodes(*child, here * transform_of_node(*child), parts, builder);
}

std::optional<FileMaterial> material_from_library(const aiMaterial& source, const std::vector<MtlMaterial>& library,
                                                  MeshBuilder& builder) {
    aiString name;
    source.Get(AI_MATKEY_NAME, name);
    const auto found = std::ranges::find(library, name.C_Str(), &MtlMaterial::name);
    if (found != library.end()) return found->converted();
    if (name.length == 0 || name == aiString(AI_DEFAULT_MATERIAL_NAME)) return std::nullopt;
    if (!library.empty()) builder.leave_out("a material that its library lacks", name.C_Str());
    return MtlMaterial().converted();
}

}  // namespace

void read_with_assimp(const std::filesystem::path& file, MeshBuilder& builder) {
    const std::string format = extension_of(file);
    for (const std::string& what : check_not_cut_short(file)) {
        if (builder.keeps_materials()) builder.leave_out(what);
    }
    Assimp::Importer importer;
    if (!importer.IsExtensionSupported(format)) throw Error("this build does not read glTF 1. Export it as glTF 2");
    auto* access = new AssimpAccess;
    importer.SetIOHandler(access);  // which now owns it
    const aiScene* scene = importer.ReadFile(file.string(), aiProcess_ValidateDataStructure | aiProcess_Triangulate);
    if (scene == nullptr) {
        const std::string why = importer.GetErrorString();
        const bool is_sound = why.find("unsupported") != std::string::npos || why.find("no faces") != std::string::npos;
        throw Error(fmt::format(
            "{}: {}",
            is_sound ? "it has no triangles in a form that is supported" : "it is damaged or has no triangles", why));
    }
    if (builder.keeps_materials() && !access->missing_library.empty()) {
        throw Error(fmt::format("its materials, {}, are missing or empty. Set mesh.material.type to do without them",
                                access->missing_library));
    }

    std::map<unsigned, std::optional<FileMaterial>> materials;
    std::vector<std::optional<std::size_t>> parts;
    for (const aiMesh* mesh : std::span(scene->mMeshes, scene->mNumMeshes)) {
        const auto [entry, is_new] = materials.try_emplace(mesh->mMaterialIndex);
        const aiMaterial& source = *scene->mMaterials[mesh->mMaterialIndex];
        std::optional<FileMaterial>& material = entry->second;
        if (is_new && builder.keeps_materials())
            material = format == ".obj" ? material_from_library(source, access->materials, builder)
                                        : material_from_assimp(source, *scene, file);
        note_what_is_left(*mesh, builder);
        parts.push_back(builder.add_part(
            part_of(*mesh), [&](int set) { return uvs_of(*mesh, set); }, material ? &*material : nullptr));
    }
    if (scene->HasLights()) builder.leave_out("its lights, which [[light]] can add");
    if (scene->HasAnimations()) builder.leave_out("its animation");
    if (scene->mRootNode == nullptr) return;
    place_nodes(*scene->mRootNode, format == ".fbx" ? fbx_axes(*scene) : transform_of_node(*scene->mRootNode), parts,
                builder);
}

}  // namespace airlight
