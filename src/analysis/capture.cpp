#include "analysis/capture.hpp"

#include <algorithm>
#include <cmath>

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

/// An exposure is fitted to thumbnails of about this width, which have little noise.
constexpr int thumbnail_width = 48;

Image thumbnail_of(const Image& image) { return shrunk(image, std::max(image.width / thumbnail_width, 1)); }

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
    const Image expected = thumbnail_of(cropped);
    const Image found = thumbnail_of(capture);
    const std::vector<float> floors = error_floors(expected, expected);
    std::vector<float> ratios;
    for (std::size_t i = 0; i < expected.radiance.size(); ++i) {
        const bool lit = expected.radiance[i] > floors[i % floors.size()] && found.radiance[i] > 0;
        if (lit) ratios.push_back(found.radiance[i] / expected.radiance[i]);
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
