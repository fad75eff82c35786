#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "geometry/mesh_files/mesh_builder.hpp"

namespace airlight {

/// One material of an OBJ's library, as its statements. Their keys are in lower case.
struct MtlMaterial {
    /// Reads the textures that count by their mean.
    FileMaterial converted() const;

    std::string name;
    std::filesystem::path folder;
    std::map<std::string, std::string> statements;
};

std::vector<MtlMaterial> read_mtl(const std::filesystem::path& file);

}  // namespace airlight
