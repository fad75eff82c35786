#include "tracer/film/sample_counts.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "image/reliability.hpp"
#include "tracer/film/pilot.hpp"

namespace airlight {
namespace {

/// The map counts for as much as a pilot of this many samples.
constexpr double map_weight = 24;
/// A pixel takes this many samples for each that goes on its own pilot.
constexpr std::uint64_t samples_per_pilot = 16;
/// Margins on a variance, for the pilots' own noise.
constexpr double pilot_margin = 1.25;
constexpr double pooled_margin = 1.1;

}  // namespace

bool is_all_predicted(const World& world) {
    const auto trusted = [&](const Band& band) { return world.guide->confidence(band) == 1; };
    return world.guide && world.media.dense.empty() && world.media.veil_depth == 0 &&
           world.scenery.mirrors() == nullptr && world.light_groups.back().guided_sun &&
           std::ranges::all_of(world.bands.all(), trusted);
}

std::uint64_t next_round(std::uint64_t round) { return round + std::max<std::uint64_t>(std::bit_floor(round) / 2, 2); }

std::uint64_t least_samples(const World& world, std::size_t pixels) {
    if (is_all_predicted(world))
        return std::clamp<std::uint64_t>((1U << 12U) / pixels, least_own_samples, least_samples_in_pool);
    const std::uint64_t paths = std::clamp<std::uint64_t>((1U << 18U) / pixels, 64, 4096);
    return world.estimator == Estimator::plain ? paths : std::max<std::uint64_t>(paths / 4, 32);
}

std::uint64_t least_samples_to_judge(const World& world) {
    if (is_all_predicted(world)) return least_samples_in_pool;
    // The sharper a phase function's peak, the rarer and brighter the paths that follow it to a light.
    constexpr double usual_peak = 8;  // per steradian
    double peak = usual_peak;
    for (const Medium* medium : world.media.all)
        peak = std::max(peak, medium->phase() != nullptr ? medium->phase()->peak : 0);
    return static_cast<std::uint64_t>((world.estimator == Estimator::plain ? 2048 : 512) *
                                      std::sqrt(peak / usual_peak));
}

/// A bias of half a standard error leaves 92% of values within two.
double samples_to_meet(const StrayLight& stray, double error, double value) {
    constexpr double meetings = 16;
    constexpr double negligible_share = 1e-3;
    return stray.radiance > std::max(error / 2, negligible_share) * value ? meetings * stray.draws_to_meet : 0;
}

/// A pilot is smaller than the run, and so has seen less of the tail. The margin allows for that.
double samples_for_reliability(const Spread& spread, int pooled_pixels) {
    constexpr double margin = 3;
    const double for_skewness = margin * spread.squared_skewness / square(double{most_reliable_skewness});
    const double alone = std::max(for_skewness, double{least_samples_for_error_bar});
    const double pooled = std::max(std::max(for_skewness, double{least_samples_in_pool}) / pooled_pixels,
                                   margin * spread.variance / square(double{most_pooled_error}));
    return std::ceil(std::min(alone, pooled));
}

std::uint64_t probe_pilot_size(std::uint64_t round, std::uint64_t least) {
    return std::min(std::max(std::min(round, least / 2), round / 8), Pilot::most_samples);
}

std::uint64_t pixel_pilot_size(std::uint64_t round, bool is_smooth) {
    const std::uint64_t size = std::min(round / samples_per_pilot, Pilot::most_samples);
    if (size >= 2) return size;
    return is_smooth ? 0 : 2;
}

/// It starts as large as the pixels that it serves can afford, and soon has the 64 samples that tell a variance well.
std::uint64_t map_pilot_size(std::uint64_t round, std::size_t pixels_served) {
    const auto early = std::max<std::uint64_t>({pixels_served / 2, 2 * round, 24});
    return std::clamp<std::uint64_t>(round / 2, std::min<std::uint64_t>(early, 64), Pilot::most_samples);
}

double variance_of_pixel(double map_variance, double own_variance, std::uint64_t pilot_size) {
    if (pilot_size < 2) return map_variance;
    const double freedom = static_cast<double>(pilot_size) - 1;
    // A pilot that is noisier than the map by more than chance would make it shows a pixel unlike its neighbours.
    const double most_chance_excess = 1 + 3 / std::sqrt(freedom);
    return std::max(std::lerp(map_variance, own_variance, freedom / (freedom + map_weight)),
                    own_variance / most_chance_excess);
}

/// A probe's pilot is uncertain, and it has no neighbours to steady it.
double probe_samples_for_error(double error, double variance) {
    return std::ceil(pilot_margin * variance / square(error));
}

/// An error bar from n samples is itself uncertain, by about 1 / √n, unless it is pooled. Skewed samples make both it
/// and the pilots less certain still. The margins keep about nine in ten error bars close to the limit.
double pixel_samples_for_error(double error, const Spread& spread) {
    const double count = spread.variance / square(error);
    const double for_tail = std::min(0.4 * spread.squared_skewness * std::sqrt(count), count);
    const double if_pooled = std::ceil(pooled_margin * count + for_tail);
    if (if_pooled < least_samples_for_error_bar) return if_pooled;
    return std::ceil(pilot_margin * count + std::max(1.5 * std::sqrt(count), for_tail));
}

}  // namespace airlight
