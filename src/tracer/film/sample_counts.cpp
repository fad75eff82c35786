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

/// Where the guide predicts all the light, no rare path carries much of it.
bool is_all_predicted(const World& world) {
    const auto trusted = [&](const Band& band) { return world.guide->confidence(band) == 1; };
    return world.guide && world.media.dense.empty() && world.scenery.mirrors() == nullptr &&
           world.light_groups.back().guided_sun && std::ranges::all_of(world.bands.all(), trusted);
}

}  // namespace

std::uint64_t next_round(std::uint64_t round) { return round + std::max<std::uint64_t>(std::bit_floor(round) / 2, 2); }

std::uint64_t least_samples(const World& world, std::size_t pixels) {
    if (is_all_predicted(world))
        return std::clamp<std::uint64_t>((1U << 17U) / pixels, least_samples_for_error_bar, 128);
    const std::uint64_t paths = std::clamp<std::uint64_t>((1U << 18U) / pixels, 64, 4096);
    return world.estimator == Estimator::plain ? paths : std::max<std::uint64_t>(paths / 4, 32);
}

std::uint64_t least_samples_to_judge(const World& world) {
    if (is_all_predicted(world)) return 64;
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
double samples_for_reliability(double squared_skewness) {
    return std::ceil(3 * squared_skewness / square(double{most_reliable_skewness}));
}

std::uint64_t probe_pilot_size(std::uint64_t round, std::uint64_t least) {
    return std::min(std::max(std::min(round, least / 2), round / 8), Pilot::most_samples);
}

std::uint64_t pixel_pilot_size(std::uint64_t round) {
    return std::clamp<std::uint64_t>(round / 16, 2, Pilot::most_samples);
}

std::uint64_t map_pilot_size(std::uint64_t round) {
    return std::clamp<std::uint64_t>(round / 2, 8 * std::min<std::uint64_t>(round, 8), Pilot::most_samples);
}

double samples_for_error(double error, double own_variance, std::uint64_t pilot_size,
                         std::optional<double> map_variance) {
    // A probe's pilot is uncertain, and it has no neighbours to steady it.
    if (!map_variance) return std::ceil(1.25 * own_variance / square(error));
    const double freedom = static_cast<double>(pilot_size) - 1;
    // A pilot that is noisier than the map by more than chance would make it shows a pixel unlike its neighbours.
    const double most_chance_excess = 1 + 3 / std::sqrt(freedom);
    const double variance = std::max(std::lerp(*map_variance, own_variance, freedom / (freedom + map_weight)),
                                     own_variance / most_chance_excess);
    // An error bar from n samples is itself uncertain, by about 1 / √n. The margin keeps nine in ten of them close.
    const double count = variance / square(error);
    return std::ceil(1.25 * count + 1.5 * std::sqrt(count));
}

}  // namespace airlight
