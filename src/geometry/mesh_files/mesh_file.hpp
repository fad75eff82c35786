#pragma once

#include <vector>

#include "geometry/model.hpp"

namespace airlight {

/// Adds a file's parts to the model, with their materials if the mesh keeps those. Returns where the file puts the
/// parts, with z up and in metres.
std::vector<Instance> read_mesh_file(const Mesh& mesh, Model& model);

}  // namespace airlight
