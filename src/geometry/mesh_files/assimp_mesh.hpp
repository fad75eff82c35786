#pragma once

#include <filesystem>

#include "geometry/mesh_files/mesh_builder.hpp"

struct aiMaterial;
struct aiScene;

namespace airlight {

/// Reads OBJ, PLY, FBX, STL or glTF 1.
void read_with_assimp(const std::filesystem::path& file, MeshBuilder& builder);

/// Nothing, if Assimp made the material up.
std::optional<FileMaterial> material_from_assimp(const aiMaterial& source, const aiScene& scene,
                                                 const std::filesystem::path& file);

}  // namespace airlight
