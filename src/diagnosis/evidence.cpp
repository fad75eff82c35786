#include "diagnosis/evidence.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "math/constants.hpp"
#include "math/statistics.hpp"

namespace airlight {
namespace {

constexpr double wanted_pixels = 1400;
/// As in `compare`: this share of the 90th percentile looks black.
constexpr float black_share = 0.01F;
/// A value has half its weight if its logarithm's second difference is this.
constexpr float halving_curvature = 0.15F;

/// The capture's pixels that one small pixel covers along an axis, with their shares.
std::vector<std::pair<int, double>> footprint(int small, int small_count, double side, int count) {
    const double from = (count - side * small_count) / 2 + side * small;
    std::vector<std::pair<int, double>> shares;
    for (int i = std::max(static_cast<int>(from), 0); i < count && i < from + side; ++i) {
        const double covered = std::min(i + 1.0, from + side) - std::max(static_cast<double>(i), from);
        if (covered > 1e-9) shares.emplace_back(i, covered / side);
    }
    return shares;
}

/// The width of a small pixel, and its height, in the capture's. One axis sets the camera's field of view, so it is
/// kept whole. The other is cropped a little, to keep the pixels square.
std::array<double, 2> sides_of_pixel(const Camera& camera, std::array<int, 2> whole, std::array<int, 2>& size) {
    const double shrink = std::max(std::sqrt(1.0 * whole[0] * whole[1] / wanted_pixels), 1.0);
    for (std::size_t axis = 0; axis < 2; ++axis) size[axis] = std::max(static_cast<int>(whole[axis] / shrink), 1);
    const std::array sides = {1.0 * whole[0] / size[0], 1.0 * whole[1] / size[1]};
    if (camera.projection == Camera::Projection::equirectangular) return sides;
    const std::size_t kept = camera.projection == Camera::Projection::fisheye && whole[1] < whole[0] ? 1 : 0;
    size[1 - kept] = std::max(static_cast<int>(whole[1 - kept] / sides[kept] + 1e-9), 1);
    return {sides[kept], sides[kept]};
}

}  // namespace

Evidence::Evidence(const Camera& camera, const Image& capture, const CaptureOptions& options)
    : channels(capture.channels.size()) {
    const auto [width, height] = camera.resolution;
    const double slack = std::max(1.0, 1.0 * capture.width / width);
    if (camera.projection != Camera::Projection::equirectangular &&
        std::abs(capture.height - 1.0 * height * capture.width / width) > slack) {
        throw Error(fmt::format("the capture is {} × {}, which has other proportions than camera.resolution, {} × {}",
                                capture.width, capture.height, width, height));
    }
    if (!(options.scale > 0 && std::isfinite(options.scale))) throw Error("a capture's scale must be above 0");
    Image small = resampled(camera, capture);
    for (std::vector<float>* plane : {&small.radiance, &small.error}) {
        for (float& value : *plane) value = static_cast<float>(std::clamp(value / options.scale, 0.0, 1e30));
    }
    brightest /= options.scale;
    const Arranged as_taken = weighed(small);
    for (std::size_t order = 0; order < (channels == 3 ? channel_orders.size() : 1); ++order) {
        for (int flips = 0; flips < 4; ++flips)
            arranged_.push_back(rearranged(as_taken, flips ^ (options.flip ? 1 : 0), order));
    }
}

/// A small pixel that covers a NaN, or a place with no data, has no error bar, which leaves it no weight.
Image Evidence::resampled(const Camera& camera, const Image& capture) {
    for (const float value : capture.radiance) {
        not_finite += std::isfinite(value) ? 0 : 1;
        if (std::isfinite(value)) brightest = std::max(brightest, double{value});
    }
    const std::array sides = sides_of_pixel(camera, {capture.width, capture.height}, size);
    Image small = Image::blank(size[0], size[1], capture.channels);
    for (std::size_t i = 0; i < small.radiance.size(); ++i) {
        const auto [y, x] = std::div(static_cast<int>(i / channels), size[0]);
        const auto columns = footprint(x, size[0], sides[0], capture.width);
        double sum = 0;
        double variance = 0;
        for (const auto& [row, down] : footprint(y, size[1], sides[1], capture.height)) {
            for (const auto& [column, across] : columns) {
                sum += down * across * capture.radiance[capture.index(column, row, i % channels)];
                if (!capture.has_data.empty() && capture.has_data[capture.index(column, row, 0) / channels] == 0)
                    sum = NAN;
                variance += square(down * across * capture.error[capture.index(column, row, i % channels)]);
            }
        }
        const bool finite = std::isfinite(sum + variance);
        small.radiance[i] = finite ? static_cast<float>(sum) : 0;
        small.error[i] = finite ? static_cast<float>(std::sqrt(variance)) : HUGE_VALF;
    }
    return small;
}

Evidence::Arranged Evidence::weighed(const Image& small) {
    std::vector<float> lit = small.radiance;
    std::erase(lit, 0.0F);
    floor = black_share * quantile(lit, 0.9);
    median = quantile(lit, 0.5);
    const std::size_t count = small.radiance.size();
    Arranged result{Plane(count), Plane(count), Plane(count), Plane(count)};
    for (std::size_t i = 0; i < count && floor > 0; ++i) {
        result.values[i] = small.radiance[i];
        result.logs[i] = std::log(small.radiance[i] + floor);
        result.noise[i] = std::min(small.error[i] / (small.radiance[i] + floor), 1e6F);
    }
    for (std::size_t i = 0; i < count; ++i) {
        const std::div_t place = std::div(static_cast<int>(i / channels), size[0]);
        const auto curvature = [&](int across, int down) {
            if (size[0] < 3 || size[1] < 3) return 0.0F;
            const int x = std::clamp(place.rem, across, size[0] - 1 - across);
            const int y = std::clamp(place.quot, down, size[1] - 1 - down);
            const auto at = [&](int side) {
                return result.logs[small.index(x + side * across, y + side * down, i % channels)];
            };
            return std::abs(at(-1) - 2 * at(0) + at(1));
        };
        const float bend = std::max(curvature(1, 0), curvature(0, 1)) / (halving_curvature + 4 * result.noise[i]);
        result.weight[i] = 1 / (1 + square(square(bend))) / (1 + result.noise[i] / halving_noise);
    }
    return result;
}

std::size_t Evidence::true_place(std::size_t i, int flips, std::size_t order) const {
    const auto [y, x] = std::div(static_cast<int>(i / channels), size[0]);
    const std::size_t pixel = (flips % 2 == 1 ? size[1] - 1 - y : y) * size[0] + (flips >= 2 ? size[0] - 1 - x : x);
    return pixel * channels + (order > 0 ? channel_orders.at(order).at(i % channels) : i % channels);
}

Evidence::Arranged Evidence::rearranged(const Arranged& as_taken, int flips, std::size_t order) const {
    Arranged result = as_taken;
    for (std::size_t i = 0; i < channels * size[0] * size[1]; ++i) {
        const std::size_t to = true_place(i, flips, order);
        for (const auto plane : {&Arranged::values, &Arranged::logs, &Arranged::noise, &Arranged::weight})
            (result.*plane)[to] = (as_taken.*plane)[i];
    }
    return result;
}

void Evidence::ignore(const Mask& pixels) {
    for (Arranged& one : arranged_) {
        for (std::size_t i = 0; i < channels * pixels.inside.size(); ++i)
            one.weight[i] *= pixels.inside[i / channels] != 0 ? 0 : 1;
    }
}

}  // namespace airlight
