#pragma once

#include "airlight/scene.hpp"

namespace airlight {

/// The files and folders that the scene's keys name.
std::vector<std::filesystem::path> paths_in(const Scene& scene);

}  // namespace airlight
