#pragma once

#include "airlight/scene.hpp"
#include "clouds/voxels.hpp"

namespace airlight {

/// One tile of Perlin-Worley clouds, after Schneider (2015), with densities from 0 to 1.
Voxels noise_clouds(const Clouds& clouds);

}  // namespace airlight
