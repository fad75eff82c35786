#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "airlight/image.hpp"
#include "airlight/scene.hpp"

namespace airlight {

/// Makes the folder, and throws an Error unless a bake by this method may write there. It replaces no manifest but
/// airlight's own, and the GPU's tables replace none that were path-traced.
void check_bake_folder(const std::filesystem::path& folder, const std::string& method);

/// Writes each table as NAME.exr, and a manifest.json with the `unit` and the `mapping` from its header. Returns the
/// files' names.
std::vector<std::string> write_table_folder(const Scene& scene, const std::map<std::string, Image>& tables,
                                            const std::filesystem::path& folder);

}  // namespace airlight
