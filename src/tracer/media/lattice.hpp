#pragma once

#include <array>

#include "tracer/planet.hpp"

namespace airlight {

/// A box of equal cells whose axes are x, y and the altitude. It may repeat in x and y.
struct Lattice {
    Vec3 corner;
    Vec3 size;
    std::array<int, 3> cells{1, 1, 1};
    bool tiled = true;

    Vec3 top_over(const Vec3& point, const Globe<double>& globe) const {
        return globe.centre() + (globe.radius() + corner.z + size.z) * globe.up(point);
    }
    Vec3 cell_size() const { return {size.x / cells[0], size.y / cells[1], size.z / cells[2]}; }
};

}  // namespace airlight
