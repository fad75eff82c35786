#pragma once

#include <vector>

#include "airlight/image.hpp"

namespace airlight {

/// Throws an Error that names the cause, unless the images have the same size and channels, and are finite.
void check_comparable(const Image& reference, const Image& test);

/// The mean of those neighbours within two pixels that agree with a value to within noise. An edge is not smeared.
float steadied(const Image& image, int x, int y, std::size_t channel);

/// What each value's error is a fraction of: the reference there, but no less than a floor that the image sets.
///
/// Dividing by a noisy value would make the errors lean one way, since a value that is too low both raises the
/// difference and shrinks the divisor. So where the reference is noisy, the neighbours stand in for it.
std::vector<float> error_scales(const Image& reference, const Image& test);

}  // namespace airlight
