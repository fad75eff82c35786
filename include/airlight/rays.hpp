#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "airlight/scene.hpp"

namespace airlight {

/// What a sky function needs to draw a scene's view. Vectors are in the scene's axes, and rows run from the top.
struct CameraRays {
    int width = 0;
    int height = 0;
    std::vector<std::array<double, 3>> origins;     ///< In metres from the scene's origin
    std::vector<std::array<double, 3>> directions;  ///< Of unit length
    std::vector<std::uint8_t> covered;              ///< 0 outside a fisheye's circle, where the image is black
    std::array<double, 3> sun{};                    ///< The unit vector toward it
};

/// A grid with so many rays along each side of each pixel.
CameraRays camera_rays(const Scene& scene, int samples = 1);

}  // namespace airlight
