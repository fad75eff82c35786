#pragma once

#include <string>
#include <vector>

#include "airlight/image.hpp"
#include "airlight/scene.hpp"

namespace airlight {

/// How many times as wide and as high as a size a capture is, or 0 if that is no whole number.
int multiple_of_size(const Image& capture, int width, int height);

bool is_cube_map(const Image& capture);

/// What a camera sees of a cube map that was captured where it stands.
Image seen_through(const Camera& camera, const Image& cube_map);

/// The mean of each square of so many pixels a side, with its standard error. Part of a square counts as one.
Image shrunk(const Image& image, int side);

}  // namespace airlight
