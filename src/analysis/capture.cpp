#include "analysis/capture.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <functional>

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include "airlight/compare.hpp"
#include "airlight/error.hpp"
#include "analysis/error_field.hpp"
#include "image/cube_map.hpp"
#include "math/constants.hpp"
#include "math/statistics.hpp"
#include "scene/camera.hpp"
#include "scene/provenance.hpp"

namespace airlight {
namespace {

/// Mistakes are looked for in thumbnails of about this width, which have little noise.
constexpr int thumbnail_width = 48;
/// A mistake is named if undoing it leaves less than this share of the misfit.
constexpr double explained = 0.35;
/// A flip or a swap has nothing to fit, so it is named if it leaves less than this, even beside another mistake.
constexpr double explained_by_rearranging = 0.7;
/// An exposure leaves less misfit than this.
constexpr double uniform_misfit = 0.08;

/// Logarithms of a thumbnail's values, which are held above a floor.
struct Thumbnail {
    explicit Thumbnail(const Image& image) : small(shrunk(image, std::max(image.width / thumbnail_width, 1))) {
        const std::vector<float> floors = error_floors(small, small);
        for (std::size_t i = 0; i < small.radiance.size(); ++i) {
            logs.push_back(std::log(std::max(small.radiance[i], floors[i % floors.size()])));
        }
    }

    Image small;
    std::vector<float> logs;
};

struct Fit {
    double offset;  ///< The median difference of logarithms
    double misfit;  ///< The mean size of what that leaves
};

Fit fit_offset(const std::vector<float>& reference, const std::vector<float>& test) {
    std::vector<float> gaps(reference.size());
    std::transform(test.begin(), test.end(), reference.begin(), gaps.begin(), std::minus<>());
    Fit fit{quantile(gaps, 0.5), 0};
    for (const float gap : gaps) fit.misfit += std::abs(gap - fit.offset) / static_cast<double>(gaps.size());
    return fit;
}

/// A tone curve or a gamma keeps the order of the values and presses them together.
bool is_compressed(const std::vector<float>& reference, const std::vector<float>& test) {
    const auto count = static_cast<double>(reference.size());
    std::array<double, 5> mean{};  // of x, y, x², xy and y²
    for (std::size_t i = 0; i < reference.size(); ++i) {
        const double x = reference[i];
        const double y = test[i];
        const std::array terms = {x, y, x * x, x * y, y * y};
        for (std::size_t k = 0; k < mean.size(); ++k) mean[k] += terms[k] / count;
    }
    const double xx = mean[2] - square(mean[0]);
    const double xy = mean[3] - mean[0] * mean[1];
    const double yy = mean[4] - square(mean[1]);
    return xx > 0.01 && xy < 0.85 * xx && (yy < 1e-6 || xy > 0.8 * std::sqrt(xx * yy));
}

/// The test's logarithms under whichever flips and swap of red and blue fit best. Those are added to the hints.
std::vector<float> best_rearranged(const Thumbnail& expected, const Thumbnail& found, std::vector<std::string>& hints) {
    enum : std::uint8_t { upside_down = 1, mirrored = 2, swapped = 4, all = 7 };
    const Image& small = found.small;
    const auto rearranged = [&](unsigned how) {
        std::vector<float> moved;
        for (int y = 0; y < small.height; ++y) {
            for (int x = 0; x < small.width; ++x) {
                for (std::size_t c = 0; c < small.channels.size(); ++c) {
                    moved.push_back(found.logs[small.index((how & mirrored) != 0 ? small.width - 1 - x : x,
                                                           (how & upside_down) != 0 ? small.height - 1 - y : y,
                                                           (how & swapped) != 0 ? small.channels.size() - 1 - c : c)]);
                }
            }
        }
        return moved;
    };
    unsigned best = 0;
    double least = infinity;
    for (unsigned how = 0; how <= all; ++how) {
        const double misfit = std::max(fit_offset(expected.logs, rearranged(how)).misfit, 0.01) /
                              std::pow(explained_by_rearranging, std::popcount(how));
        if (misfit < least) best = how;
        least = std::min(least, misfit);
    }
    constexpr std::array flips = {"upside down. --flip turns it over", "from left to right: is an axis mirrored?",
                                  "both ways, as by a roll of 180°"};
    if (best % swapped != 0)
        hints.push_back(fmt::format("the test image seems to be flipped {}", flips.at(best % swapped - 1)));
    if (best >= swapped) hints.emplace_back("the test image's red and blue seem to be swapped");
    return rearranged(best);
}

void flip_rows(Image& image) {
    const auto flip = [&](auto& values) {
        const auto row = static_cast<std::ptrdiff_t>(values.size() / image.height);
        for (int y = 0; y < image.height / 2; ++y) {
            std::swap_ranges(values.begin() + y * row, values.begin() + (y + 1) * row, values.end() - (y + 1) * row);
        }
    };
    for (std::vector<float>* values : {&image.radiance, &image.error, &image.depth, &image.skewness, &image.samples})
        flip(*values);
    flip(image.reliable);
    flip(image.has_data);
}

/// The median ratio over the parts that are lit in both.
double fitted_scale(const Image& capture, const Image& reference) {
    Image cropped = reference;
    for (std::size_t i = 0; i < cropped.radiance.size() && !capture.has_data.empty(); ++i)
        cropped.radiance[i] *= static_cast<float>(capture.has_data[i / capture.channels.size()]);
    const Thumbnail expected(cropped);
    const Thumbnail found(capture);
    const std::vector<float> floors = error_floors(expected.small, expected.small);
    std::vector<float> ratios;
    for (std::size_t i = 0; i < expected.logs.size(); ++i) {
        const bool lit = expected.small.radiance[i] > floors[i % floors.size()] && found.small.radiance[i] > 0;
        if (lit) ratios.push_back(found.small.radiance[i] / expected.small.radiance[i]);
    }
    if (ratios.empty()) throw Error("no exposure can be fitted, since nothing is lit in both images");
    return quantile(ratios, 0.5);
}

}  // namespace

Image shrunk(const Image& image, int side) {
    Image small = Image::blank((image.width + side - 1) / side, (image.height + side - 1) / side, image.channels);
    tbb::parallel_for(0, small.height * small.width, [&](int pixel) {
        const int left = pixel % small.width * side;
        const int top = pixel / small.width * side;
        const int right = std::min(left + side, image.width);
        const int bottom = std::min(top + side, image.height);
        for (std::size_t c = 0; c < image.channels.size(); ++c) {
            double sum = 0;
            double variance = 0;
            for (int y = top; y < bottom; ++y) {
                for (int x = left; x < right; ++x) {
                    sum += image.radiance[image.index(x, y, c)];
                    variance += square(double{image.error[image.index(x, y, c)]});
                }
            }
            const double count = 1.0 * (right - left) * (bottom - top);
            small.radiance[pixel * image.channels.size() + c] = static_cast<float>(sum / count);
            small.error[pixel * image.channels.size() + c] = static_cast<float>(std::sqrt(variance) / count);
        }
    });
    return small;
}

std::vector<std::string> capture_hints(const Image& reference, const Image& test) {
    if (!test.has_data.empty()) return {};
    if (std::ranges::all_of(test.radiance, [](float value) { return value <= 0; })) return {"the test image is black"};
    const Thumbnail expected(reference);
    const Thumbnail found(test);
    std::vector<std::string> hints;
    const std::vector<float> logs = best_rearranged(expected, found, hints);

    const Fit fit = fit_offset(expected.logs, logs);
    const auto [darkest, brightest] = std::minmax_element(test.radiance.begin(), test.radiance.end());
    const double typical = std::abs(fit.offset);
    if (is_compressed(expected.logs, logs) && *darkest >= 0 &&
        (*brightest * header_number(test, "divided_by", 1) <= 1.001 || typical > 0.5)) {
        hints.emplace_back(
            "the test image seems to be tone-mapped, gamma-encoded or clipped. Capture linear radiance, before any of "
            "those");
    } else if (typical > 0.15 && fit.misfit < explained * typical) {
        const std::string factor =
            fmt::format("the test image is about {:.3g} times the reference", std::exp(fit.offset));
        hints.push_back(
            fit.misfit < uniform_misfit
                ? factor + " throughout. If that is its exposure, give --scale or --exposure fit"
                : factor +
                      ", but not evenly, so that is not only its exposure. `airlight diagnose` looks for the causes");
    }
    return hints;
}

int multiple_of_size(const Image& capture, int width, int height) {
    const int side = capture.width / std::max(width, 1);
    return capture.width == side * width && capture.height == side * height ? side : 0;
}

bool is_cube_map(const Image& capture) { return !header_text(capture, "layout").empty(); }

Image seen_through(const Camera& camera, const Image& cube_map) {
    const std::optional<CubeMap> cube =
        CubeMap::in_image(cube_map.width, cube_map.height, header_text(cube_map, "layout"));
    if (!cube || camera.projection == Camera::Projection::orthographic)
        throw Error("a cube map must have six square faces, and cannot stand for an orthographic view");
    const View view(camera);
    const int samples = std::clamp(static_cast<int>(2 * view.pixel_angle() * cube->side), 2, 32);
    Image image = Image::blank(view.width, view.height, cube_map.channels);
    const std::size_t count = image.channels.size();
    tbb::parallel_for(0, view.width * view.height, [&](int pixel) {
        const std::div_t place = std::div(pixel, view.width);
        for (int i = 0; i < samples * samples; ++i) {
            const std::div_t within = std::div(i, samples);
            const double x = place.rem + (within.rem + 0.5) / samples;
            const double y = place.quot + (within.quot + 0.5) / samples;
            if (!view.covers(x, y)) continue;
            for (const Tap& tap : cube->taps(view.ray(x, y).direction)) {
                for (std::size_t c = 0; c < count; ++c) {
                    for (const auto plane : {&Image::radiance, &Image::error})
                        (image.*plane)[pixel * count + c] += tap.weight * (cube_map.*plane)[tap.texel * count + c] /
                                                             static_cast<float>(samples * samples);
                }
            }
        }
    });
    image.metadata = cube_map.metadata;
    image.metadata.erase("layout");
    image.warnings = cube_map.warnings;
    return image;
}

double adapt_capture(Image& capture, const Image& reference, const CaptureOptions& options) {
    if (const auto scene = is_cube_map(capture) && !is_cube_map(reference) ? recorded_scene(reference) : std::nullopt)
        capture = seen_through(scene->camera, capture);
    if (const int side = multiple_of_size(capture, reference.width, reference.height); side > 1) {
        Image small = shrunk(capture, side);
        small.metadata = capture.metadata;
        small.warnings = capture.warnings;
        for (const auto flags : {&Image::reliable, &Image::has_data}) {
            if (!(capture.*flags).empty()) (small.*flags).assign(small.pixel_count(), 1);
            for (std::size_t pixel = 0; pixel < (capture.*flags).size(); ++pixel)
                (small.*flags)[pixel / capture.width / side * small.width + pixel % capture.width / side] &=
                    (capture.*flags)[pixel];
        }
        capture = std::move(small);
    }
    check_comparable(reference, capture);
    if (options.flip) flip_rows(capture);
    const double scale = options.fit_exposure ? fitted_scale(capture, reference) : options.scale;
    if (!(scale > 0 && std::isfinite(scale))) throw Error("a capture's scale must be above 0");
    for (std::vector<float>* values : {&capture.radiance, &capture.error}) {
        for (float& value : *values) value = static_cast<float>(value / scale);
    }
    if (scale != 1) capture.metadata["divided_by"] = scale;
    // Pictures of the difference then show none where there is no data.
    for (std::size_t i = 0; i < capture.radiance.size() && !capture.has_data.empty(); ++i) {
        if (capture.has_data[i / capture.channels.size()] == 0) capture.radiance[i] = reference.radiance[i];
    }
    return scale;
}

}  // namespace airlight
