#pragma once

#include <string>
#include <vector>

#include "airlight/scene.hpp"

namespace airlight {

/// Heights with no gaps, in units of a mesh's own height. Rows run from the north.
struct Heightmap {
    float& at(int x, int y) { return heights[static_cast<std::size_t>(y) * columns + x]; }
    float at(int x, int y) const { return heights[static_cast<std::size_t>(y) * columns + x]; }

    int columns = 0;
    int rows = 0;
    std::vector<float> heights;
};

/// Refuses one that would not fit in memory, before it reads any heights.
Heightmap read_heightmap(const Mesh& mesh, std::vector<std::string>& warnings);

}  // namespace airlight
