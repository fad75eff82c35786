#pragma once

#include <string>
#include <vector>

#include "airlight/image.hpp"

namespace airlight {

enum class Verdict { pass, fail, inconclusive };

const char* to_string(Verdict verdict);

/// A rectangle of pixels in one channel, with its mean signed error and the standard error of that mean.
struct Patch {
    int x = 0;
    int y = 0;
    int width = 0;
    int height = 0;
    std::string channel;
    double error = 0;
    double noise = 0;
};

/// Every figure is a fraction of the reference.
struct Comparison {
    Verdict verdict{};
    double tolerance = 0;
    double mean_error = 0;  ///< Of |test − reference| over all pixels and channels, noise included
    double p99_error = 0;
    double max_error = 0;
    double noise = 0;  ///< The mean standard error of a pixel's difference
    std::vector<std::string> channels;
    std::vector<double> bias;  ///< The mean signed error. Positive where the test image is brighter
    Patch worst;               ///< The patch whose error is largest beyond its noise
};

/// Fails if the whole image, or any block of it, differs by more than the tolerance and what noise can explain.
Comparison compare(const Image& reference, const Image& test, double tolerance);

/// The signed error of the worst channel, with its scale drawn in: red where the test image is brighter, and saturated
/// at ±scale. A noisy pixel is shown by the mean of its neighbours.
Picture difference_picture(const Image& reference, const Image& test, double scale);

}  // namespace airlight
