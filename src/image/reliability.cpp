#include "image/reliability.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include <fmt/format.h>
#include <tbb/parallel_for.h>

namespace airlight {
namespace {

/// Beyond this, a single sample holds most of a pixel's variance.
constexpr float most_own_skewness = 0.8F;

constexpr int neighbourhood_side = 2 * neighbourhood_reach + 1;

/// Calls visit(other, dx, dy) for a pixel and those about it.
template <class Visit>
void for_each_neighbour(const Image& image, std::size_t pixel, Visit visit) {
    const auto x = static_cast<int>(pixel % image.width);
    const auto y = static_cast<int>(pixel / image.width);
    for (int j = std::max(y - neighbourhood_reach, 0); j <= std::min(y + neighbourhood_reach, image.height - 1); ++j) {
        for (int i = std::max(x - neighbourhood_reach, 0); i <= std::min(x + neighbourhood_reach, image.width - 1); ++i)
            visit(static_cast<std::size_t>(j) * image.width + i, i - x, j - y);
    }
}

/// A pixel that has missed its rare paths looks calm, but some of its neighbours will have met theirs. So the verdict
/// goes by the root mean square over them all. Exact pixels, whose skewness is 0, say nothing of the others.
bool holds_alone(const Image& image, std::size_t pixel) {
    if (image.skewness[pixel] > most_own_skewness) return false;
    float excess = 0;
    for_each_neighbour(image, pixel, [&](std::size_t other, int /*dx*/, int /*dy*/) {
        const float skewness = image.skewness[other];
        if (skewness > 0) excess += (skewness - most_reliable_skewness) * (skewness + most_reliable_skewness);
    });
    return excess <= 0;
}

/// The noisy pixels about one, whose samples tell its variance far better than its own few can.
class Pool {
public:
    /// `scales` are the sizes of the pixels' values, and `even_samples` counts where the image has no `samples`.
    Pool(const Image& image, std::span<const float> scales, float even_samples, std::size_t pixel)
        : image_(image), pixel_(pixel) {
        const auto samples_of = [&](std::size_t at) {
            return image.samples.empty() ? even_samples : image.samples[at];
        };
        const float own_samples = samples_of(pixel);
        scale_ = scales[pixel];
        for_each_neighbour(image, pixel, [&](std::size_t other, int dx, int dy) {
            may_miss_light_ = may_miss_light_ || image.skewness[other] >= skewness_of_missed_light;
            if (image.skewness[other] == 0 || scales[other] == 0) return;
            // One that needed over twice the samples is of another kind, and its variance is not this pixel's.
            const float samples = std::min(samples_of(other), 2 * own_samples);
            members_[size_++] = {other, std::sqrt(samples / own_samples) / scales[other], line_through(dx, dy)};
            samples_ += samples;
        });
        // A variance from f degrees of freedom is uncertain by a share of √(2 / f). This allows for twice that.
        chance_excess_ = 3 / std::sqrt(std::max(own_samples - 1, 1.0F));
    }

    /// Whether the pooled samples would be reliable if they were all of one value. A rare path that they have all
    /// missed could then move a single pixel's value by only a small part of its error bar.
    bool vouches() const {
        if (may_miss_light_ || samples_ < least_samples_in_pool) return false;
        const std::size_t channels = image_.channels.size();
        float squares = 0;
        float cubes = 0;
        for (const Member& member : members()) {
            float error = 0;
            for (std::size_t c = 0; c < channels; ++c) error += image_.error[member.pixel * channels + c];
            error *= member.weight;
            squares += error * error;
            cubes += error * error * error * image_.skewness[member.pixel];
        }
        return squares <= most_pooled_error * most_pooled_error * static_cast<float>(size_) &&
               cubes <= most_reliable_skewness * squares * std::sqrt(squares);
    }

    /// Sets the pixel's errors from everyone's `own`. The mean variance is too little on an edge or at a spot. So the
    /// pixel itself and each line through it count too, by as much as they exceed that mean beyond chance.
    void set_errors(std::span<const float> own, std::span<float> pooled) const {
        const std::size_t channels = image_.channels.size();
        for (std::size_t c = 0; c < channels; ++c) {
            if (own[pixel_ * channels + c] == 0) continue;
            std::array<float, kinds> sums{};
            std::array<float, kinds> counts{};
            float mean = 0;
            for (const Member& member : members()) {
                const float error = own[member.pixel * channels + c] * member.weight;
                sums[member.line] += error * error;
                counts[member.line] += 1;
                mean += error * error;
            }
            mean /= static_cast<float>(size_);
            float variance = std::max(mean, sums[centre] - chance_excess_ * mean);
            for (std::size_t line = 0; line < lines; ++line) {
                const float count = counts[line] + 1;
                const float along = (sums[line] + sums[centre]) / count;
                variance = std::max(variance, along - chance_excess_ / std::sqrt(count) * mean);
            }
            pooled[pixel_ * channels + c] = std::sqrt(variance) * scale_;
        }
    }

private:
    /// A member lies on the row, the column or a diagonal, or is the centre, or is none of those.
    static constexpr std::size_t lines = 4;
    static constexpr std::size_t centre = lines;
    static constexpr std::size_t kinds = lines + 2;

    static std::size_t line_through(int dx, int dy) {
        if (dx == 0) return dy == 0 ? centre : 0;
        if (dy == 0) return 1;
        if (dx == dy) return 2;
        return dx == -dy ? 3 : centre + 1;
    }

    struct Member {
        std::size_t pixel;
        float weight;  ///< Turns its error into a share of its value, at the centre's count of samples
        std::size_t line;
    };
    std::span<const Member> members() const { return std::span(members_).first(size_); }

    const Image& image_;
    std::size_t pixel_;
    float scale_ = 0;
    std::array<Member, std::size_t{neighbourhood_side} * neighbourhood_side> members_;
    std::size_t size_ = 0;
    float samples_ = 0;
    float chance_excess_ = 0;
    bool may_miss_light_ = false;
};

void pool_error_bars(Image& image, float even_samples) {
    const std::size_t channels = image.channels.size();
    std::vector<float> scales(image.pixel_count());
    for (std::size_t i = 0; i < channels * scales.size(); i += channels) {
        for (std::size_t c = 0; c < channels; ++c) scales[i / channels] += std::abs(image.radiance[i + c]);
    }
    std::vector<std::uint8_t> is_pooled(scales.size());
    // The radiance comes first, since its errors decide which pixels are pooled.
    const auto pool_plane = [&](std::vector<float>& errors, const auto& is_wanted) {
        std::vector<float> pooled = errors;
        tbb::parallel_for(std::size_t{0}, scales.size(), [&](std::size_t pixel) {
            const float skewness = image.skewness[pixel];
            if (image.is_reliable(pixel) || skewness == 0 || skewness >= skewness_of_missed_light) return;
            if (const Pool pool(image, scales, even_samples, pixel); is_wanted(pool, pixel))
                pool.set_errors(errors, pooled);
        });
        errors = std::move(pooled);
    };
    pool_plane(image.error, [&](const Pool& pool, std::size_t pixel) {
        is_pooled[pixel] = scales[pixel] > 0 && pool.vouches() ? 1 : 0;
        return is_pooled[pixel] != 0;
    });
    for (Layer& layer : image.layers) {
        if (!layer.error.empty())
            pool_plane(layer.error, [&](const Pool& /*pool*/, std::size_t pixel) { return is_pooled[pixel] != 0; });
    }
    for (std::size_t pixel = 0; pixel < scales.size(); ++pixel) image.reliable[pixel] |= is_pooled[pixel];
}

}  // namespace

void judge_reliability(Image& image) {
    image.reliable.assign(image.skewness.size(), 0);
    tbb::parallel_for(std::size_t{0}, image.skewness.size(),
                      [&](std::size_t pixel) { image.reliable[pixel] = holds_alone(image, pixel) ? 1 : 0; });
    const auto even_samples = static_cast<float>(std::round(header_number(image, "samples", 0)));
    if (image.unreliable_count() > 0 && (even_samples > 0 || !image.samples.empty()))
        pool_error_bars(image, even_samples);
}

void judge_shard(Image& image) {
    image.reliable.resize(image.skewness.size());
    std::ranges::transform(image.skewness, image.reliable.begin(),
                           [](float skewness) { return skewness < skewness_of_missed_light ? 1 : 0; });
}

std::string unreliable_warning(std::size_t count, std::string_view things) {
    return fmt::format(
        "{} {} have error bars that cannot be trusted yet, since too few samples carry their light. Take more samples, "
        "by a higher --spp, or a lower --error with no other limit",
        count, things);
}

}  // namespace airlight
