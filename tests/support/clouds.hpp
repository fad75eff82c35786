#pragma once

#include <string>

#include "support/rendering.hpp"

namespace airlight::test {

inline std::string grid_file(const std::string& name) { return AIRLIGHT_SOURCE "/tests/clouds/grids/" + name; }

/// A coarse field of heaps, which is quick to make.
inline Overrides small_cumulus() { return {"clouds.voxels=[96,16]", "clouds.thickness_km=1", "clouds.tile_km=6"}; }

/// One cloud, 1.7 km by 1.3 km, over the origin.
inline Overrides lone_cloud() {
    return {"clouds.shape=grid", "clouds.file=" + grid_file("puffs.vdb"), "clouds.thickness_km=1"};
}

/// A radiance of 1 from all of space, and no air.
inline Overrides white_room() {
    return {"sun.irradiance=0", "environment.radiance=1", "planet.albedo=1", "atmosphere.preset=none"};
}

}  // namespace airlight::test
