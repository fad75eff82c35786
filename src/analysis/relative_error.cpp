#include "analysis/relative_error.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "math/statistics.hpp"

namespace airlight {
namespace {

/// Under an exposure that suits the image, anything darker than this share of its bright parts looks black.
constexpr double floor_share = 0.01;
constexpr double bright_quantile = 0.9;

void check_finite(const Image& image, const char* role) {
    for (std::size_t i = 0; i < image.radiance.size(); ++i) {
        if (std::isfinite(image.radiance[i]) && std::isfinite(image.error[i])) continue;
        const std::size_t pixel = i / image.channels.size();
        throw Error(fmt::format("the {} image is not finite at pixel ({}, {})", role, pixel % image.width,
                                pixel / image.width));
    }
}

/// One floor for all channels, unless they are wavelengths, whose values may be in quite different ranges.
std::vector<float> floors(const Image& image) {
    const std::size_t count = image.channels.size();
    std::vector<float> result;
    for (std::size_t c = 0; c < count; ++c) {
        std::vector<float> lit;
        for (std::size_t i = c; i < image.radiance.size(); i += count) {
            if (image.radiance[i] > 0) lit.push_back(image.radiance[i]);
        }
        result.push_back(static_cast<float>(floor_share * quantile(lit, bright_quantile)));
    }
    if (image.channels.front() == "R") result.assign(count, *std::max_element(result.begin(), result.end()));
    return result;
}

}  // namespace

float steadied(const Image& image, int x, int y, std::size_t channel) {
    const std::size_t own = image.index(x, y, channel);
    if (image.error[own] == 0) return image.radiance[own];
    double sum = 0;
    int count = 0;
    for (int j = std::max(y - 2, 0); j <= std::min(y + 2, image.height - 1); ++j) {
        for (int i = std::max(x - 2, 0); i <= std::min(x + 2, image.width - 1); ++i) {
            const std::size_t other = image.index(i, j, channel);
            const float gap = image.radiance[other] - image.radiance[own];
            const float variance = image.error[own] * image.error[own] + image.error[other] * image.error[other];
            if (other == own || gap * gap > 25 * variance) continue;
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
    check_finite(reference, "reference");
    check_finite(test, "test");
}

std::vector<float> error_scales(const Image& reference, const Image& test) {
    std::vector<float> least = floors(reference);
    for (std::size_t c = 0; c < least.size(); ++c) {
        if (least[c] == 0) least[c] = floors(test)[c];  // a black reference
        if (least[c] == 0) least[c] = 1;
    }
    std::vector<float> scales(reference.radiance.size());
    for (int y = 0; y < reference.height; ++y) {
        for (int x = 0; x < reference.width; ++x) {
            for (std::size_t c = 0; c < least.size(); ++c) {
                scales[reference.index(x, y, c)] = std::max(std::abs(steadied(reference, x, y, c)), least[c]);
            }
        }
    }
    return scales;
}

}  // namespace airlight
