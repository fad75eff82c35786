#pragma once

#include <vector>

#include "airlight/image.hpp"

namespace airlight {

/// Throws an Error that names the cause, unless the images have the same size and channels, and are finite.
void check_comparable(const Image& reference, const Image& test);

/// For each value of a row, the mean of those neighbours within `reach` pixels that agree with it to within noise. An
/// edge is not smeared.
std::vector<float> steadied_row(const Image& image, int y, int reach);

/// For each channel, the radiance below which errors are fractions of it and not of the pixel.
std::vector<float> error_floors(const Image& reference, const Image& test);

/// What each value's error is a fraction of: the reference there, but no less than the floor.
///
/// Dividing by a noisy value would make the errors lean one way, since a value that is too low both raises the
/// difference and shrinks the divisor. So where the reference is noisy, the neighbours stand in for it. Nor is
/// it less than the noise thereabouts, or a pixel that holds a sliver of something bright would outweigh all the rest.
std::vector<float> error_scales(const Image& reference, const Image& test);

/// Two images' difference as fractions of those scales, laid out as their radiance is.
struct ErrorField {
    ErrorField(const Image& reference, const Image& test, bool with_levels = false);

    int width;
    int height;
    std::size_t channels;
    std::vector<float> error;
    std::vector<float> variance;
    /// A pixel that has missed its rare bright paths is too dark, and its error bar too small. So this is never below
    /// what the neighbours report.
    std::vector<float> wary_variance;
    std::vector<std::uint8_t> reliable;  ///< For each pixel, 1 if it is so in both images
    /// How far rounding in a file could have moved each value. Empty if both hold full floats.
    std::vector<float> rounding;
    std::vector<float> level;  ///< The test image itself, if that was asked for
};

}  // namespace airlight
