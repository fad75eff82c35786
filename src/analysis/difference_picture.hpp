#pragma once

#include <span>

#include "airlight/image.hpp"

namespace airlight {

/// `difference_picture`, with each pixel drawn as a square of so many a side, above a legend of the usual size.
/// Pixels that are not 0 in `ignored` are grey.
Picture enlarged_difference(const Image& reference, const Image& test, double scale, int zoom,
                            std::span<const std::uint8_t> ignored = {});

/// The zoom at which a small image's picture, and its legend, can be read.
int readable_zoom(const Image& image);

}  // namespace airlight
