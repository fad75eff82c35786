#include "analysis/difference_picture.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include "airlight/compare.hpp"
#include "analysis/error_field.hpp"
#include "image/drawing.hpp"

namespace airlight {
namespace {

constexpr int legend_height = 20;
constexpr int label_width = 54;
constexpr Rgb8 ignored_grey = {70, 70, 76};
/// A picture that is under half of this is enlarged.
constexpr int least_side = 256;
/// As a share of the scale. A noisier pixel is shown by its neighbours, or speckle would hide the pattern.
constexpr double visible_noise = 0.02;

/// Blue through white to red, for −1 to 1.
Rgb8 diverging_colour(double value) {
    constexpr std::array<Rgb8, 5> stops = {
        {{20, 60, 150}, {105, 165, 215}, {247, 247, 247}, {240, 140, 100}, {160, 15, 35}}};
    return colour_along(stops, (1 + value) / 2);
}

Image relative_errors(const Image& reference, const Image& test) {
    const std::vector<float> scales = error_scales(reference, test);
    Image errors = Image::blank(reference.width, reference.height, reference.channels);
    for (std::size_t i = 0; i < scales.size(); ++i) {
        errors.radiance[i] = (test.radiance[i] - reference.radiance[i]) / scales[i];
        errors.error[i] = std::hypot(test.error[i], reference.error[i]) / scales[i];
    }
    return errors;
}

/// A mean over the channels would hide a wrong colour, whose errors have opposite signs. So the red of the channel that
/// is most too bright is laid over the blue of the one that is most too dark.
Rgb8 colour_of_errors(const Image& errors, const std::vector<float>& steadied, int x, int y, double scale) {
    double most = 0;
    double least = 0;
    for (std::size_t c = 0; c < errors.channels.size(); ++c) {
        const std::size_t i = errors.index(x, y, c);
        const double error =
            errors.error[i] > visible_noise * scale ? steadied[errors.index(x, 0, c)] : errors.radiance[i];
        most = std::max(most, error / scale);
        least = std::min(least, error / scale);
    }
    Rgb8 colour = diverging_colour(most);
    const Rgb8 blue = diverging_colour(least);
    for (std::size_t c = 0; c < colour.size(); ++c)
        colour.at(c) = colour.at(c) * blue.at(c) / diverging_colour(0).at(c);
    return colour;
}

void draw_legend(Picture& picture, double scale) {
    const int top = picture.height - legend_height;
    const int length = picture.width - 2 * label_width;
    if (length < 2) return;
    for (int i = 0; i < length; ++i) {
        paste(picture, filled_picture(1, 8, diverging_colour(2.0 * i / (length - 1) - 1)), label_width + i, top + 6);
    }
    draw_text(picture, fmt::format("-{:.3g}%", 100 * scale), label_width - 4, top + 15, Align::right);
    draw_text(picture, fmt::format("+{:.3g}%", 100 * scale), label_width + length + 4, top + 15, Align::left);
}

}  // namespace

double difference_scale(const Comparison& comparison) {
    for (const double scale : {0.01, 0.02, 0.05, 0.1, 0.2, 0.5}) {
        if (scale >= std::max(3 * comparison.mean_error, comparison.p99_error - 3 * comparison.noise)) return scale;
    }
    return 1;
}

Picture difference_picture(const Image& reference, const Image& test, double scale) {
    return enlarged_difference(reference, test, scale, 1);
}

int readable_zoom(const Image& image) { return std::max(least_side / std::max(image.width, image.height), 1); }

Picture enlarged_difference(const Image& reference, const Image& test, double scale, int zoom,
                            std::span<const std::uint8_t> ignored) {
    check_comparable(reference, test);
    const Image errors = relative_errors(reference, test);
    Picture picture = filled_picture(reference.width, reference.height, backdrop);
    tbb::parallel_for(0, errors.height, [&](int y) {
        const std::vector<float> steadied = steadied_row(errors, y, 2);
        for (int x = 0; x < errors.width; ++x) {
            const std::size_t pixel = static_cast<std::size_t>(y) * errors.width + x;
            const bool counts = ignored.empty() || ignored[pixel] == 0;
            const Rgb8 colour = counts ? colour_of_errors(errors, steadied, x, y, scale) : ignored_grey;
            std::copy(colour.begin(), colour.end(), &picture.rgb[3 * pixel]);
        }
    });
    Picture whole = filled_picture(zoom * picture.width, zoom * picture.height + legend_height, backdrop);
    paste(whole, enlarged(picture, zoom), 0, 0);
    draw_legend(whole, scale);
    return whole;
}

}  // namespace airlight
