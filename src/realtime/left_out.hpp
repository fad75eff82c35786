#pragma once

#include <string>
#include <vector>

#include "realtime/assets.hpp"
#include "realtime/viewpoint.hpp"

/// Warnings of what a real-time sky cannot draw. Each names the limit, and the setting that helps.
namespace airlight {

std::vector<std::string> left_out_by_gpu(const Scene& scene);

/// Those that depend on where the scene is seen from.
std::vector<std::string> left_out_from(const Viewpoint& viewpoint, const Scene& scene, Assets& assets);

}  // namespace airlight
