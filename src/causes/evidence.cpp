#include "causes/evidence.hpp"

#include <algorithm>
#include <cmath>

#include "airlight/error.hpp"
#include "math/constants.hpp"
#include "math/statistics.hpp"

namespace airlight {
namespace {

/// As in `compare`: this share of the 90th percentile looks black.
constexpr float black_share = 0.01F;
/// A value has half its weight if its logarithm's second difference is this. A pixel's mean then differs from its
/// centre's value by a 24th as much.
constexpr float halving_curvature = 0.12F;

std::vector<int> starts_of_blocks(int length, double spacing, int side) {
    const int count = std::min(2 * std::max(static_cast<int>(length / spacing / 2), 1), length);
    std::vector<int> starts(count);
    for (int i = 0; 2 * i < count; ++i) {
        starts[i] = std::max(static_cast<int>(std::lround((i + 0.5) * length / count - side / 2.0)), 0);
        starts[count - 1 - i] = length - side - starts[i];
    }
    return starts;
}

struct Mean {
    float value;
    float error;
};

/// A block that covers a NaN, or a place with no data, has an infinite error.
Mean mean_of_block(const Image& image, int left, int top, int side, std::size_t channel, double scale) {
    double sum = 0;
    double variance = 0;
    for (int y = top; y < top + side; ++y) {
        for (int x = left; x < left + side; ++x) {
            const bool has_data = image.has_data.empty() || image.has_data[std::size_t{1} * y * image.width + x] != 0;
            sum += has_data ? image.radiance[image.index(x, y, channel)] : NAN;
            variance += square(double{image.error[image.index(x, y, channel)]});
        }
    }
    if (!std::isfinite(sum + variance)) return {0, HUGE_VALF};
    const auto scaled = [&](double total) {
        return static_cast<float>(std::clamp(total / side / side / scale, 0.0, 1e30));
    };
    return {scaled(sum), scaled(std::sqrt(variance))};
}

}  // namespace

SampleGrid::SampleGrid(int width, int height, double count, double widest) {
    const double spacing = std::max(std::sqrt(1.0 * width * height / count), 1.0);
    side = static_cast<int>(std::max(std::min({spacing, widest, 1.0 * width, 1.0 * height}), 1.0));
    lefts = starts_of_blocks(width, spacing, side);
    tops = starts_of_blocks(height, spacing, side);
}

Evidence::Evidence(std::span<const Image* const> captures, std::vector<SampleGrid> chosen,
                   const CaptureOptions& options)
    : grids(std::move(chosen)), channels(captures.front()->channels.size()) {
    if (!(options.scale > 0 && std::isfinite(options.scale))) throw Error("a capture's scale must be above 0");
    for (const SampleGrid& grid : grids) first_blocks.push_back(first_blocks.back() + grid.size());
    const std::size_t count = first_blocks.back() * channels;
    floors = Plane(count, 1);
    Arranged taken{Plane(count), Plane(count), Plane(count), Plane(count)};
    for (std::size_t view = 0; view < grids.size(); ++view) add_view(*captures[view], view, options.scale, taken);
    std::vector<float> lit;
    for (std::size_t i = 0; i < count; ++i) {
        if (taken.values[i] > 0) lit.push_back(taken.values[i]);
    }
    median = quantile(lit, 0.5);

    for (int order = 0; order < (channels == 3 ? std::ssize(channel_orders) : 1); ++order) {
        for (int flips = 0; flips < 4; ++flips) {
            Arranged& moved = arranged_.emplace_back(taken);
            for (std::size_t i = 0; i < count; ++i) {
                const std::size_t to = true_place(i, {.flips = flips ^ (options.flip ? 1 : 0), .channel_order = order});
                for (const auto plane : {&Arranged::values, &Arranged::logs, &Arranged::noise, &Arranged::weight})
                    (moved.*plane)[to] = (taken.*plane)[i];
            }
        }
    }
}

void Evidence::add_view(const Image& capture, std::size_t view, double scale, Arranged& taken) {
    for (const float value : capture.radiance) {
        not_finite += std::isfinite(value) ? 0 : 1;
        if (std::isfinite(value)) brightest = std::max(brightest, value / scale);
    }
    const SampleGrid& grid = grids[view];
    const std::size_t first = first_blocks[view] * channels;
    const auto corner = [&](std::size_t i) {
        return std::array{grid.lefts[i / channels % grid.lefts.size()], grid.tops[i / channels / grid.lefts.size()]};
    };
    std::vector<float> lit;
    for (std::size_t i = 0; i < grid.size() * channels; ++i) {
        const Mean mean = mean_of_block(capture, corner(i)[0], corner(i)[1], grid.side, i % channels, scale);
        taken.values[first + i] = mean.value;
        taken.noise[first + i] = mean.error;
        if (mean.value > 0) lit.push_back(mean.value);
    }
    const float floor = std::max(black_share * quantile(lit, 0.9), 1e-25F);
    const std::array last = {capture.width - grid.side, capture.height - grid.side};
    for (std::size_t i = 0; i < grid.size() * channels; ++i) {
        const auto curvature = [&](std::size_t axis) {
            if (last.at(axis) < 2 * grid.side) return 0.0F;
            const auto at = [&](int blocks) {
                std::array place = corner(i);
                place.at(axis) = std::clamp(place.at(axis), grid.side, last.at(axis) - grid.side) + blocks * grid.side;
                return std::log(mean_of_block(capture, place[0], place[1], grid.side, i % channels, scale).value +
                                floor);
            };
            return std::abs(at(-1) - 2 * at(0) + at(1));
        };
        const float value = taken.values[first + i] + floor;
        const float noise = std::min(taken.noise[first + i] / value, 1e6F);
        const float bend = std::max(curvature(0), curvature(1)) / (halving_curvature + 4 * noise);
        floors[first + i] = floor;
        taken.logs[first + i] = std::log(value);
        taken.noise[first + i] = noise;
        taken.weight[first + i] = 1 / (1 + square(square(bend))) / (1 + noise / halving_noise);
    }
}

std::size_t Evidence::true_place(std::size_t i, const Composition& how) const {
    const std::size_t view = std::ranges::upper_bound(first_blocks, i / channels) - first_blocks.begin() - 1;
    const std::size_t columns = grids[view].lefts.size();
    const std::size_t x = (i / channels - first_blocks[view]) % columns;
    const std::size_t y = (i / channels - first_blocks[view]) / columns;
    const std::size_t block = first_blocks[view] +
                              (how.flips % 2 == 1 ? grids[view].tops.size() - 1 - y : y) * columns +
                              (how.flips >= 2 ? columns - 1 - x : x);
    return block * channels +
           (how.channel_order > 0 ? channel_orders.at(how.channel_order).at(i % channels) : i % channels);
}

}  // namespace airlight
