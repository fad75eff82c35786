#pragma once

#include "airlight/image.hpp"

namespace airlight {

/// `difference_picture`, with each pixel drawn as a square of so many a side, above a legend of the usual size.
Picture enlarged_difference(const Image& reference, const Image& test, double scale, int zoom);

}  // namespace airlight
