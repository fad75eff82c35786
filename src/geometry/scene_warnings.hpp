#pragma once

#include "geometry/model.hpp"

namespace airlight {

/// What is valid in a scene, but gives a picture that its author is unlikely to expect, and what its tables and meshes
/// hold that is left out. `model` may be null.
std::vector<std::string> warnings_of_scene(const Scene& scene, const Model* model);

}  // namespace airlight
