#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace airlight {

/// The input itself, or the scenes in it if it is a folder.
std::vector<std::filesystem::path> scene_files(const std::filesystem::path& input);

/// The one image in a folder that has a scene's name. Throws an Error if there is none, or several.
std::filesystem::path find_capture(const std::filesystem::path& folder, const std::string& stem);

}  // namespace airlight
