#pragma once

#include <string>
#include <string_view>

#include "airlight/image.hpp"

/// Whether an error bar can be trusted. It can if the mean of the samples is close to normal, and the first thing that
/// spoils that is skewness, which falls as one over the root of their number. A pixel whose own samples are too few or
/// too skewed may instead take its error bar from a pool of its neighbours' samples. Its value stays its own.
namespace airlight {

/// Up to this skewness, at least 92% of means lie within two standard errors of the truth.
inline constexpr float most_reliable_skewness = 0.35F;

/// No samples give so much. It marks a value that may have missed some light, which no neighbour can make up for.
inline constexpr float skewness_of_missed_light = 1;

/// A pixel is judged together with those that lie within this many of it, in a square.
inline constexpr int neighbourhood_reach = 2;

/// A pool needs this many samples in all.
inline constexpr int least_samples_in_pool = 48;

/// Errors are pooled as shares of their pixels' values, so those values must be known this well.
inline constexpr float most_pooled_error = 0.1F;

/// Sets `reliable` from `skewness`. If the image says how many samples it has had, then each pixel that only a pool can
/// vouch for gets that pool's error bars.
void judge_reliability(Image& image);

/// A shard lacks its pixels' neighbours. It keeps its own error bars, for merging, and marks as unreliable only those
/// pixels that no pool could vouch for.
void judge_shard(Image& image);

/// What a user should be told, and what to do. `things` is "pixels" or "probes".
std::string unreliable_warning(std::size_t count, std::string_view things);

}  // namespace airlight
