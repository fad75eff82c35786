#pragma once

#include <filesystem>

#include "geometry/mesh_files/mesh_builder.hpp"

namespace airlight {

/// Reads a glTF 2 file's default scene, in its default pose. Returns false, with nothing added, if it is glTF 1.
bool read_gltf(const std::filesystem::path& file, MeshBuilder& builder);

}  // namespace airlight
