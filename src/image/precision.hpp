#pragma once

#include <vector>

#include "airlight/image.hpp"

/// How much a file's way of storing its values has changed them. An image's header names that way as `precision`.
namespace airlight {

/// Sets `precision` if the values have fewer bits than their file does, as when a tool saves a GPU's target as an EXR.
void detect_precision(Image& image);

/// DWA's error changes sign within each block, so most of it counts as noise. This adds that to the standard errors.
void add_dwa_noise(Image& image);

/// Adds to each value's entry the most by which storage may have moved it. If that is nothing, the list stays as it is.
void add_rounding(const Image& image, std::vector<float>& rounding);

}  // namespace airlight
