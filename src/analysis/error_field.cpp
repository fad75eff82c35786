#include "analysis/error_field.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/parallel_for.h>

#include "airlight/error.hpp"
#include "image/precision.hpp"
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

std::span<const float> row_of(const Image& image, const std::vector<float>& values, int y) {
    return {&values[image.index(0, y, 0)], image.width * image.channels.size()};
}

/// For a row: the root mean square of the standard errors of each value and its eight neighbours, or its own if that is
/// greater.
std::vector<float> wary_errors(const Image& image, int y) {
    const std::size_t count = image.channels.size();
    const std::span<const float> above = row_of(image, image.error, std::max(y - 1, 0));
    const std::span<const float> own = row_of(image, image.error, y);
    const std::span<const float> below = row_of(image, image.error, std::min(y + 1, image.height - 1));
    std::vector<double> columns(own.size() + 2 * count);  // with the pixel at each end repeated
    for (std::size_t i = 0; i < own.size(); ++i)
        columns[count + i] = square(double{above[i]}) + square(double{own[i]}) + square(double{below[i]});
    std::copy_n(&columns[count], count, columns.begin());
    std::copy_n(&columns[own.size()], count, &columns[own.size() + count]);
    std::vector<float> errors(own.size());
    for (std::size_t i = 0; i < own.size(); ++i) {
        const double sum = columns[i] + columns[i + count] + columns[i + 2 * count];
        errors[i] = std::max(static_cast<float>(std::sqrt(sum * (1.0 / 9))), own[i]);
    }
    return errors;
}

std::vector<float> scales_of_row(const Image& reference, int y, const std::vector<float>& least,
                                 const std::vector<float>& wary) {
    std::vector<float> scales = steadied_row(reference, y, 1);
    for (std::size_t c = 0; c < least.size(); ++c) {
        for (std::size_t i = c; i < scales.size(); i += least.size())
            scales[i] = std::max(std::abs(scales[i]), std::max(least[c], wary[i]));
    }
    return scales;
}

}  // namespace

std::vector<float> steadied_row(const Image& image, int y, int reach) {
    const std::span<const float> values = row_of(image, image.radiance, y);
    const std::span<const float> errors = row_of(image, image.error, y);
    const auto size = std::ssize(values);
    std::vector<float> sums(size);
    std::vector<float> counts(size);
    for (int j = std::max(y - reach, 0); j <= std::min(y + reach, image.height - 1); ++j) {
        const std::span<const float> others = row_of(image, image.radiance, j);
        const std::span<const float> other_errors = row_of(image, image.error, j);
        for (int across = -reach; across <= reach; ++across) {
            if (across == 0 && j == y) continue;
            const std::ptrdiff_t shift = across * std::ssize(image.channels);
            for (auto i = std::max<std::ptrdiff_t>(-shift, 0); i < std::min(size, size - shift); ++i) {
                const float gap = std::abs(others[i + shift] - values[i]);
                const auto agrees = static_cast<float>(gap <= 4 * (errors[i] + other_errors[i + shift]));
                sums[i] += agrees * others[i + shift];
                counts[i] += agrees;
            }
        }
    }
    for (std::ptrdiff_t i = 0; i < size; ++i)
        sums[i] = errors[i] > 0 && counts[i] > 0 ? sums[i] / counts[i] : values[i];
    return sums;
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
        const std::vector<float> row = scales_of_row(reference, y, least, wary_errors(reference, y));
        std::copy(row.begin(), row.end(), &scales[reference.index(0, y, 0)]);
    });
    return scales;
}

ErrorField::ErrorField(const Image& reference, const Image& test, bool with_levels)
    : width(reference.width),
      height(reference.height),
      channels(reference.channels.size()),
      error(reference.radiance.size()),
      variance(error.size()),
      wary_variance(error.size()),
      level(with_levels ? error.size() : 0) {
    for (std::size_t pixel = 0; pixel < reference.pixel_count(); ++pixel)
        reliable.push_back(reference.is_reliable(pixel) && test.is_reliable(pixel) ? 1 : 0);
    for (const Image* image : {&reference, &test}) add_rounding(*image, rounding);
    const std::vector<float> least = error_floors(reference, test);
    constexpr float largest = 1e15F;  // its square still fits a float
    tbb::parallel_for(0, height, [&](int y) {
        const std::vector<float> wary = wary_errors(reference, y);
        const std::vector<float> test_wary = wary_errors(test, y);
        const std::vector<float> scales = scales_of_row(reference, y, least, wary);
        const std::size_t first = reference.index(0, y, 0);
        const auto add_variance = [&](std::span<const float> errors, std::vector<float>& sums) {
            for (std::size_t i = 0; i < errors.size(); ++i) {
                const float relative = errors[i] / scales[i];
                sums[first + i] += square(relative < largest ? relative : largest);
            }
        };
        for (const Image* image : {&reference, &test}) add_variance(row_of(*image, image->error, y), variance);
        for (const std::vector<float>* errors : {&wary, &test_wary}) add_variance(*errors, wary_variance);
        for (std::size_t i = 0; i < scales.size(); ++i) {
            const float difference = test.radiance[first + i] - reference.radiance[first + i];
            // The divisor may be less than the reference, but light that is not negative is at most 100% too dark.
            error[first + i] =
                std::clamp(difference / scales[i], test.radiance[first + i] < 0 ? -largest : -1, largest);
            if (with_levels) level[first + i] = std::clamp(test.radiance[first + i] / scales[i], -largest, largest);
            if (!rounding.empty()) rounding[first + i] /= scales[i];
        }
    });
}

}  // namespace airlight
