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

/// Samples that a pixel takes, however settled it looks. The fewer the pixels, the more each can afford.
std::uint64_t least_samples(const World& world, std::size_t pixels);

/// The samples that a value's error bar is judged from: its own, and in an image its neighbours'. Fewer could all have
/// missed the rare paths that the scene's contents allow.
std::uint64_t least_samples_to_judge(const World& world);

/// Those that must be taken to have met some stray light a few times. None are, if a value with this relative error
/// would not miss it.
double samples_to_meet(const StrayLight& stray, double error, double value);

/// With 16 samples, 93.6% of normal values lie within two of their own standard errors. Fewer would be too few.
inline constexpr std::uint64_t least_samples_for_error_bar = 16;

/// From the square of the skewness of one sample, as a pilot has found it.
double samples_for_reliability(double squared_skewness);

/// The size of a pilot in the round that brings pixels up to `round` samples. A probe has only its own pilot. A pixel
/// has a small one, which only tells whether it is unlike its neighbours, and those of the variance map.
std::uint64_t probe_pilot_size(std::uint64_t round, std::uint64_t least);
std::uint64_t pixel_pilot_size(std::uint64_t round);
std::uint64_t map_pilot_size(std::uint64_t round);

/// From the variance of a pilot of some size, and that of the map if there is one.
double samples_for_error(double error, double own_variance, std::uint64_t pilot_size,
                         std::optional<double> map_variance);

}  // namespace airlight
