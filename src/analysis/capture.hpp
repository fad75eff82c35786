#pragma once

#include <string>
#include <vector>

#include "airlight/image.hpp"

namespace airlight {

/// The usual mistakes in taking a capture that would explain most of two images' difference, in words.
std::vector<std::string> diagnose_capture(const Image& reference, const Image& test);

/// The mean of each square of so many pixels a side, with its standard error. Part of a square counts as one.
Image shrunk(const Image& image, int side);

}  // namespace airlight
