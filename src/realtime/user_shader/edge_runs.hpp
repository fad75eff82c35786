#pragma once

#include <vector>

#include "scene/camera.hpp"

namespace airlight {

/// A rectangle of pixels, from the top left corner.
struct PixelWindow {
    int x = 0;
    int y = 0;
    int width = 0;
    int height = 0;
};

/// The pixels that the horizon, the sun's rim or a fisheye's circle crosses, as runs along the rows.
std::vector<PixelWindow> edge_runs(const Scene& scene, const View& view);

}  // namespace airlight
