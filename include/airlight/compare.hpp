#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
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

/// The figures of one part of the view.
struct Region {
    std::string name;
    std::size_t pixels = 0;
    std::vector<double> bias;   ///< The mean signed error, by channel
    std::vector<double> noise;  ///< The standard error of that
    double mean_error = 0;      ///< Over pixels and channels, noise included
    double max_error = 0;
    double max_noise = 0;           ///< The standard error of its noisiest pixel
    std::size_t unreliable = 0;     ///< Pixels whose error bars cannot be trusted, in either image
    double max_reliable_error = 0;  ///< Over the other pixels
    /// The test image's own mean, by channel, if tiles were asked for. It is about 1 + bias, but keeps its digits when
    /// the test is far too dark.
    std::vector<double> level;
    double max_level = 0;  ///< The same for its brightest value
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

    /// The whole image, and then those of sky, horizon, sun, ground and mask that have any pixels.
    std::vector<Region> regions;
    std::vector<Region> tiles;  ///< A grid of at most 8 × 6, row by row, if it was asked for

    /// If inconclusive: how many times the samples would settle it. Infinite for a tolerance of 0.
    double sample_factor = 1;
    std::vector<std::string> hints;  ///< Likely causes of a failure, and what would settle a doubt
};

/// One byte for each pixel, which is in the mask unless it is 0.
struct Mask {
    int width = 0;
    int height = 0;
    std::vector<std::uint8_t> inside;
};

/// From any picture: the pixels that are opaque, and more than half way to white.
Mask read_mask(const std::filesystem::path& file);

struct CompareOptions {
    double tolerance = 0.01;
    std::optional<Mask> mask;    ///< A region of the caller's own
    std::optional<Mask> ignore;  ///< Pixels that count for nothing
    bool ignore_edges = false;   ///< Nor do those beside a jump in the reference, where antialiasing decides the value
    bool tiles = false;
    std::vector<std::string> ignore_regions;  ///< Any of sky, horizon, sun and ground, which count for nothing
};

/// Fails if any pixel, row, column, block or region, or the whole image, differs by more than the tolerance and what
/// noise can explain, both with its unreliable pixels and without them. If it does so only with them, the verdict is
/// inconclusive. The reference's header and depth say where the regions lie.
Comparison compare(const Image& reference, const Image& test, const CompareOptions& options);
Comparison compare(const Image& reference, const Image& test, double tolerance);

std::string to_json(const Comparison& comparison);

/// How an engine's capture differs from radiance as airlight stores it.
struct CaptureOptions {
    double scale = 1;           ///< The factor that the engine has applied to radiance
    bool fit_exposure = false;  ///< Takes that factor from the images, which hides any error common to all pixels
    bool flip = false;          ///< Its rows run from the bottom
    std::string layer;          ///< Of an EXR that is yet to be read, if it is not the final picture
};

/// Undoes those differences, and box-filters a capture that is a whole multiple of the reference's size. A cube map is
/// seen through the reference's camera. Returns the factor that it divided by.
double adapt_capture(Image& capture, const Image& reference, const CaptureOptions& options);

/// The signed error, with its scale drawn in: red where a channel of the test image is brighter, blue where one is
/// darker, and saturated at ±scale. A noisy pixel is shown by the mean of its neighbours.
Picture difference_picture(const Image& reference, const Image& test, double scale);

/// A round scale for that picture, which leaves the larger errors in range.
double difference_scale(const Comparison& comparison);

}  // namespace airlight
