#pragma once

#include <string>
#include <string_view>

#include "airlight/image.hpp"

/// Whether an error bar can be trusted. It can if the mean of the samples is close to normal, and the first thing that
/// spoils that is skewness, which falls as one over the root of their number.
namespace airlight {

/// Up to this skewness, at least 92% of means lie within two standard errors of the truth.
inline constexpr float most_reliable_skewness = 0.35F;

/// A pixel is judged together with those that lie within this many of it, in a square.
inline constexpr int neighbourhood_reach = 2;

/// Sets `reliable` from `skewness`.
void judge_reliability(Image& image);

/// What a user should be told, and what to do. `things` is "pixels" or "probes".
std::string unreliable_warning(std::size_t count, std::string_view things);

}  // namespace airlight
