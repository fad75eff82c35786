#include "analysis/error_field.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include "airlight/error.hpp"
#include "math/constants.hpp"
#include "math/statistics.hpp"

namespace airlight {
namespace {

/// Under an exposure that suits the image, anything darker than this share of its bright parts looks black.
constexpr double floor_share = 0.01;
constexpr double bright_quantile = 0.9;
constexpr std::size_t pixels_for_floor = 1U << 18U;

void check_usable(const Image& image, const char* role) {
    if (const std::string shard = header_text(image, "shard"); !shard.empty()) {
        throw Error(fmt::format("the {} image is only shard {}. Merge the shards first", role, shard));
    }
    for (std::size_t i = 0; i < image.radiance.size(); ++i) {
        if (std::isfinite(image.radiance[i]) && std::isfinite(image.error[i])) continue;
        const std::size_t pixel = i / image.channels.size();
        const bool overflowed = std::isinf(image.radiance[i]) && header_text(image, "precision") == "half";
        throw Error(fmt::format("the {} image is not finite at pixel ({}, {}){}", role, pixel % image.width,
                                pixel / image.width,
                                overflowed ? ". Half floats overflow above 65504: capture at a lower exposure" : ""));
    }
}

/// One floor for all channels, unless they are wavelengths, whose values may be in quite different ranges.
std::vector<float> floors(const Image& image) {
    const std::size_t count = image.channels.size();
    const std::size_t stride = image.pixel_count() / pixels_for_floor | 1U;
    std::vector<float> result;
    for (std::size_t c = 0; c < count; ++c) {
        std::vector<float> lit;
        for (std::size_t i = c; i < image.radiance.size(); i += count * stride) {
            if (image.radiance[i] > 0) lit.push_back(image.radiance[i]);
        }
        result.push_back(static_cast<float>(floor_share * quantile(lit, bright_quantile)));
    }
    if (image.channels.front() == "R") result.assign(count, *std::max_element(result.begin(), result.end()));
    return result;
}

/// The root mean square of the standard errors of a value and its eight neighbours, or its own if that is greater.
double wary_error(const Image& image, int x, int y, std::size_t channel) {
    double sum = 0;
    for (const int j : {std::max(y - 1, 0), y, std::min(y + 1, image.height - 1)}) {
        for (const int i : {std::max(x - 1, 0), x, std::min(x + 1, image.width - 1)}) {
            sum += square(double{image.error[image.index(i, j, channel)]});
        }
    }
    return std::max(std::sqrt(sum / 9), double{image.error[image.index(x, y, channel)]});
}

bool is_noisy(const Image& image) {
    return std::any_of(image.error.begin(), image.error.end(), [](float error) { return error > 0; });
}

/// Half floats keep 11 bits of each value, down to 2⁻²⁴. Radiance's RGBE keeps 8 of a pixel's brightest channel.
void add_rounding(const Image& image, std::vector<float>& rounding) {
    const std::string precision = header_text(image, "precision");
    if (precision.empty()) return;
    rounding.resize(image.radiance.size());
    const std::size_t count = image.channels.size();
    const auto least = static_cast<float>(0x1p-24 / header_number(image, "divided_by", 1));
    for (std::size_t i = 0; i < rounding.size(); ++i) {
        const float* pixel = &image.radiance[i - i % count];
        rounding[i] += precision == "half" ? std::max(std::abs(image.radiance[i]) / 1024, least)
                                           : *std::max_element(pixel, pixel + count) / 128;
    }
}

}  // namespace

float steadied(const Image& image, int x, int y, std::size_t channel, int reach) {
    const std::size_t own = image.index(x, y, channel);
    if (image.error[own] == 0) return image.radiance[own];
    double sum = 0;
    int count = 0;
    for (int j = std::max(y - reach, 0); j <= std::min(y + reach, image.height - 1); ++j) {
        for (int i = std::max(x - reach, 0); i <= std::min(x + reach, image.width - 1); ++i) {
            const std::size_t other = image.index(i, j, channel);
            const float gap = std::abs(image.radiance[other] - image.radiance[own]);
            if (other == own || gap > 4 * (image.error[own] + image.error[other])) continue;
            sum += image.radiance[other];
            ++count;
        }
    }
    return count > 0 ? static_cast<float>(sum / count) : image.radiance[own];
}

void check_comparable(const Image& reference, const Image& test) {
    if (reference.width != test.width || reference.height != test.height) {
        throw Error(fmt::format("the images differ in size: the reference is {} × {} and the test is {} × {}",
                                reference.width, reference.height, test.width, test.height));
    }
    if (reference.channels != test.channels) {
        throw Error(fmt::format("the images differ in channels: the reference has {} and the test has {}",
                                fmt::join(reference.channels, ", "), fmt::join(test.channels, ", ")));
    }
    check_usable(reference, "reference");
    check_usable(test, "test");
}

std::vector<float> error_floors(const Image& reference, const Image& test) {
    std::vector<float> least = floors(reference);
    for (std::size_t c = 0; c < least.size(); ++c) {
        if (least[c] == 0) least[c] = floors(test)[c];  // a black reference
        if (least[c] == 0) least[c] = 1;
    }
    return least;
}

std::vector<float> error_scales(const Image& reference, const Image& test) {
    const std::vector<float> least = error_floors(reference, test);
    std::vector<float> scales(reference.radiance.size());
    tbb::parallel_for(0, reference.height, [&](int y) {
        for (int x = 0; x < reference.width; ++x) {
            for (std::size_t c = 0; c < least.size(); ++c) {
                scales[reference.index(x, y, c)] = std::max({std::abs(steadied(reference, x, y, c, 1)), least[c],
                                                             static_cast<float>(wary_error(reference, x, y, c))});
            }
        }
    });
    return scales;
}

ErrorField::ErrorField(const Image& reference, const Image& test)
    : width(reference.width),
      height(reference.height),
      channels(reference.channels.size()),
      error(error_scales(reference, test)),
      variance(error.size()),
      wary_variance(error.size()) {
    std::vector<const Image*> noisy;
    for (const Image* image : {&reference, &test}) {
        add_rounding(*image, rounding);
        if (is_noisy(*image)) noisy.push_back(image);
    }
    constexpr double largest = 1e15;  // its square still fits a float
    tbb::parallel_for(0, height, [&](int y) {
        for (int x = 0; x < width; ++x) {
            for (std::size_t c = 0; c < channels; ++c) {
                const std::size_t i = reference.index(x, y, c);
                const double per_scale = 1 / double{error[i]};
                error[i] = static_cast<float>(
                    std::clamp((double{test.radiance[i]} - reference.radiance[i]) * per_scale, -largest, largest));
                for (const Image* image : noisy) {
                    variance[i] += static_cast<float>(square(std::min(image->error[i] * per_scale, largest)));
                    wary_variance[i] +=
                        static_cast<float>(square(std::min(wary_error(*image, x, y, c) * per_scale, largest)));
                }
                if (!rounding.empty()) rounding[i] *= static_cast<float>(per_scale);
            }
        }
    });
}

}  // namespace airlight
