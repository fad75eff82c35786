#pragma once

#include <string>
#include <vector>

#include "airlight/image.hpp"

namespace airlight {

/// The mistakes in taking a capture that explain two images' difference, in words.
std::vector<std::string> capture_hints(const Image& reference, const Image& test);

}  // namespace airlight
