#pragma once

#include "geometry/model.hpp"

namespace airlight {

/// The triangles of a mesh whose type is not `file`, about its own origin.
Part make_shape(const Mesh& mesh, double planet_radius, std::vector<std::string>& warnings);

}  // namespace airlight
