#include "airlight/compare.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include "airlight/error.hpp"
#include "analysis/patches.hpp"
#include "analysis/view_geometry.hpp"
#include "causes/hints.hpp"
#include "image/reliability.hpp"
#include "math/constants.hpp"
#include "math/statistics.hpp"

namespace airlight {
namespace {

/// The chance that noise alone fails a pair of images. Rectangles and regions have half of it each.
constexpr double false_alarm_rate = 1e-3;
/// Single floats differ by this much when their values are the same.
constexpr double float_rounding = 1e-6;
/// A tolerance is resolved once it is this many standard errors of the whole image's mean.
constexpr double resolving_errors = 3;
/// This many times the samples halves the skewness of unreliable pixels.
constexpr double factor_for_reliability = 4;
constexpr int tile_columns = 8;
constexpr int tile_rows = 6;

/// The figures of some pixels, as they are added.
class Tally {
public:
    explicit Tally(const ErrorField& field)
        : field_(field), sums_(field.channels), levels_(field.level.empty() ? 0 : field.channels) {}

    void add(std::size_t pixel) {
        for (std::size_t c = 0; c < field_.channels; ++c) {
            const std::size_t i = pixel * field_.channels + c;
            sums_[c].add(field_, i);
            if (!levels_.empty()) {
                levels_[c] += field_.level[i];
                most_level_ = std::max(most_level_, field_.level[i]);
            }
            size_sum_ += std::abs(field_.error[i]);
            most_ = std::max(most_, std::abs(field_.error[i]));
            most_variance_ = std::max(most_variance_, field_.wary_variance[i]);
            if (field_.reliable[pixel] != 0) most_reliable_ = std::max(most_reliable_, std::abs(field_.error[i]));
        }
        unreliable_ += field_.reliable[pixel] == 0 ? 1 : 0;
    }

    const std::vector<ErrorSums>& sums() const { return sums_; }
    bool empty() const { return sums_.front().count == 0; }

    Region region(std::string name) const {
        const double count = std::max(sums_.front().count, 1.0);
        Region result{std::move(name), static_cast<std::size_t>(sums_.front().count)};
        for (const ErrorSums& sums : sums_) {
            result.bias.push_back(sums.error / count);
            result.noise.push_back(std::sqrt(sums.variance) / count);
        }
        for (const double sum : levels_) result.level.push_back(sum / count);
        result.mean_error = size_sum_ / count / static_cast<double>(field_.channels);
        result.max_error = most_;
        result.max_level = most_level_;
        result.max_noise = std::sqrt(most_variance_);
        result.unreliable = unreliable_;
        result.max_reliable_error = most_reliable_;
        return result;
    }

private:
    const ErrorField& field_;
    std::vector<ErrorSums> sums_;
    std::vector<double> levels_;
    double size_sum_ = 0;
    float most_ = 0;
    float most_level_ = 0;
    float most_variance_ = 0;
    float most_reliable_ = 0;
    std::size_t unreliable_ = 0;
};

void check_size(const std::optional<Mask>& mask, const Image& image) {
    if (!mask ||
        (mask->width == image.width && mask->height == image.height && mask->inside.size() == image.pixel_count()))
        return;
    throw Error(fmt::format("the mask is {} × {}, but the images are {} × {}", mask->width, mask->height, image.width,
                            image.height));
}

Mask counted_pixels(const Image& reference, const Image& test, const CompareOptions& options) {
    Mask counted{reference.width, reference.height, std::vector<std::uint8_t>(reference.pixel_count(), 1)};
    const auto leave_out = [&](const Mask& mask) {
        for (std::size_t i = 0; i < mask.inside.size(); ++i) counted.inside[i] &= mask.inside[i] == 0 ? 1 : 0;
    };
    for (const Image* image : {&reference, &test}) {
        for (std::size_t i = 0; i < image->has_data.size(); ++i) counted.inside[i] &= image->has_data[i];
    }
    if (options.ignore) leave_out(*options.ignore);
    if (!options.ignore_regions.empty()) leave_out(pixels_of_regions(reference, options.ignore_regions));
    if (options.ignore_edges) leave_out(edges_of(reference, error_floors(reference, test)));
    if (std::find(counted.inside.begin(), counted.inside.end(), 1) == counted.inside.end()) {
        throw Error("every pixel is ignored, so there is nothing to compare");
    }
    return counted;
}

void add_pixel_figures(Comparison& result, const ErrorField& field, const Mask& counted) {
    std::vector<float> sizes;
    sizes.reserve(field.error.size());
    for (std::size_t pixel = 0; pixel < counted.inside.size(); ++pixel) {
        for (std::size_t i = pixel * field.channels; counted.inside[pixel] != 0 && i < (pixel + 1) * field.channels;
             ++i) {
            sizes.push_back(std::abs(field.error[i]));
            result.noise += std::sqrt(field.variance[i]);
        }
    }
    result.noise /= static_cast<double>(sizes.size());
    result.p99_error = quantile(sizes, 0.99);
    result.mean_error = result.regions.front().mean_error;
    result.max_error = result.regions.front().max_error;
    result.bias = result.regions.front().bias;
}

/// Also returns the worst of them, as a patch that covers the image.
Suspect add_regions(Comparison& result, const ErrorField& field, const Mask& counted,
                    const std::vector<NamedMask>& masks, double samples) {
    std::vector<Tally> tallies(masks.size(), Tally(field));
    tbb::parallel_for(std::size_t{0}, masks.size(), [&](std::size_t i) {
        for (std::size_t pixel = 0; pixel < counted.inside.size(); ++pixel) {
            if (counted.inside[pixel] != 0 && masks[i].mask.inside[pixel] != 0) tallies[i].add(pixel);
        }
    });
    const NoiseLimit limit(false_alarm_rate / 2, static_cast<double>(masks.size() * field.channels), samples);
    Suspect worst;
    for (std::size_t i = 0; i < masks.size(); ++i) {
        if (tallies[i].empty()) continue;
        result.regions.push_back(tallies[i].region(masks[i].name));
        for (std::size_t c = 0; c < field.channels; ++c) {
            const ErrorSums& sums = tallies[i].sums()[c];
            if (limit.excess(sums) <= worst.excess) continue;
            worst = {{0, 0, field.width, field.height, result.channels[c], sums.mean(), sums.noise()},
                     limit.excess(sums)};
        }
    }
    return worst;
}

Suspect find_worst(Comparison& result, const ErrorField& field, const Mask& counted,
                   const std::vector<NamedMask>& masks, double samples) {
    const Suspect region = add_regions(result, field, counted, masks, samples);
    const Suspect rectangle = worst_rectangle(field, counted, result.channels, false_alarm_rate / 2, samples);
    return region.excess >= rectangle.excess ? region : rectangle;
}

/// The same over the reliable pixels alone. That is no test by itself, since leaving out the pixels that met a rare
/// path darkens the rest.
Suspect worst_of_reliable(const Comparison& found, const ErrorField& field, Mask counted,
                          const std::vector<NamedMask>& masks, double samples) {
    for (std::size_t pixel = 0; pixel < counted.inside.size(); ++pixel) counted.inside[pixel] &= field.reliable[pixel];
    Comparison unused{.channels = found.channels};
    return find_worst(unused, field, counted, masks, samples);
}

std::vector<Region> tiles_of(const ErrorField& field, const Mask& counted) {
    const int columns = std::min(tile_columns, field.width);
    const int rows = std::min(tile_rows, field.height);
    std::vector<Tally> tallies(static_cast<std::size_t>(columns) * rows, Tally(field));
    for (std::size_t pixel = 0; pixel < counted.inside.size(); ++pixel) {
        const std::size_t tile =
            pixel / field.width * rows / field.height * columns + pixel % field.width * columns / field.width;
        if (counted.inside[pixel] != 0) tallies[tile].add(pixel);
    }
    std::vector<Region> tiles;
    for (int i = 0; i < columns * rows; ++i)
        tiles.push_back(tallies[i].region(fmt::format("tile {},{}", i % columns, i / columns)));
    return tiles;
}

std::string advice_on_samples(const Image& reference, const Image& test, double factor) {
    if (!std::isfinite(factor)) return "no number of samples resolves a tolerance of 0";
    std::string advice = fmt::format("{:.1f} times the samples would resolve the tolerance", factor);
    for (const auto& [image, role] : {std::pair(&reference, "reference"), std::pair(&test, "test")}) {
        const double samples = header_number(*image, "samples", 0);
        if (samples > 0) advice += fmt::format(", --spp {:.0f} for the {}", std::ceil(samples * factor), role);
    }
    return advice;
}

}  // namespace

const char* to_string(Verdict verdict) {
    return std::array{"pass", "fail", "inconclusive"}.at(static_cast<std::size_t>(verdict));
}

Comparison compare(const Image& reference, const Image& test, const CompareOptions& options) {
    if (!(options.tolerance >= 0 && std::isfinite(options.tolerance))) throw Error("the tolerance must be 0 or more");
    check_comparable(reference, test);
    if (header_text(reference, "sky").starts_with("cached"))
        throw Error("the reference has the cached sky, which is not the truth. Render it with render.sky = \"volume\"");
    check_size(options.mask, reference);
    check_size(options.ignore, reference);
    const Mask counted = counted_pixels(reference, test, options);
    std::vector<NamedMask> masks = standard_regions(reference);
    masks.insert(masks.begin(), {"whole", counted});
    if (options.mask) masks.push_back({"mask", *options.mask});

    const ErrorField field(reference, test, options.tiles);
    const double samples =
        std::min(header_number(reference, "samples", infinity), header_number(test, "samples", infinity));
    Comparison result{.tolerance = options.tolerance, .channels = reference.channels};
    const Suspect worst = find_worst(result, field, counted, masks, samples);
    result.worst = worst.patch;
    add_pixel_figures(result, field, counted);
    if (options.tiles) result.tiles = tiles_of(field, counted);

    const std::vector<double>& noise = result.regions.front().noise;
    const double resolution = resolving_errors * *std::max_element(noise.begin(), noise.end());
    const double allowed = options.tolerance + float_rounding;
    const std::size_t unreliable = result.regions.front().unreliable;
    if (worst.excess > allowed) {
        const bool stands =
            unreliable == 0 || worst_of_reliable(result, field, counted, masks, samples).excess > allowed;
        result.verdict = stands ? Verdict::fail : Verdict::inconclusive;
        result.hints = capture_hints(reference, test);
        if (!stands) {
            result.sample_factor = factor_for_reliability;
            result.hints.push_back("the images differ, but only where " + unreliable_warning(unreliable, "pixels"));
        }
    } else if (const double gaps =
                   header_number(reference, "unsampled_pixels", 0) + header_number(test, "unsampled_pixels", 0);
               gaps > 0) {
        result.verdict = Verdict::inconclusive;
        result.hints = {fmt::format("{:.0f} pixels have had no sample yet, so they could not be compared", gaps)};
    } else if (resolution > allowed) {
        constexpr double spare = 1.2;  // the noise is itself an estimate
        result.verdict = Verdict::inconclusive;
        result.sample_factor = spare * square(resolution / options.tolerance);
        result.hints = {advice_on_samples(reference, test, result.sample_factor)};
    }
    return result;
}

Comparison compare(const Image& reference, const Image& test, double tolerance) {
    return compare(reference, test, CompareOptions{.tolerance = tolerance});
}

}  // namespace airlight
