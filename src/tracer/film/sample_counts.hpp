#pragma once

#include <cstdint>
#include <optional>

#include "tracer/glints/stray_light.hpp"
#include "tracer/world.hpp"

/// How many samples a pixel takes under a limit on its error. Variances here are those of one sample, relative to the
/// square of the mean.
namespace airlight {

/// The counts that rounds bring pixels up to: 2, 4, 6, 8, 12, 16, 24, ...
std::uint64_t next_round(std::uint64_t round);

/// Where the guide predicts all the light, no rare path carries much of it.
bool is_all_predicted(const World& world);

/// Samples that a pixel takes, however settled it looks. The fewer the pixels, the more each can afford.
std::uint64_t least_samples(const World& world, std::size_t pixels);

/// The samples that a value's error bar is judged from: its own, and in an image its neighbours'. Fewer could all have
/// missed the rare paths that the scene's contents allow.
std::uint64_t least_samples_to_judge(const World& world);

/// Those that must be taken to have met some stray light a few times. None are, if a value with this relative error
/// would not miss it.
double samples_to_meet(const StrayLight& stray, double error, double value);

/// With 16 samples, 93.6% of normal values lie within two of their own standard errors. Fewer would be too few, so
/// such a pixel takes its error bar from a pool of its neighbours.
inline constexpr std::uint64_t least_samples_for_error_bar = 16;

/// These show a pool whether the pixel is of another kind.
inline constexpr std::uint64_t least_own_samples = 4;

/// Of one sample, as pilots have found it.
struct Spread {
    double variance = 0;
    double squared_skewness = 0;
};

/// For an error bar that holds, either by itself or by a pool of so many pixels.
double samples_for_reliability(const Spread& spread, int pooled_pixels);

/// The size of a pilot in the round that brings pixels up to `round` samples. A probe has only its own pilot. A pixel
/// has a small one, which only tells whether it is unlike its neighbours, and those of the variance map, each of which
/// serves some pixels. A pixel whose surroundings are known to be smooth needs none of its own at first.
std::uint64_t probe_pilot_size(std::uint64_t round, std::uint64_t least);
std::uint64_t pixel_pilot_size(std::uint64_t round, bool is_smooth);
std::uint64_t map_pilot_size(std::uint64_t round, std::size_t pixels_served);

/// A pixel's variance, from that of the map and that of its own pilot.
double variance_of_pixel(double map_variance, double own_variance, std::uint64_t pilot_size);

double probe_samples_for_error(double error, double variance);
double pixel_samples_for_error(double error, const Spread& spread);

}  // namespace airlight
