#pragma once

#include <cstdint>
#include <numeric>
#include <vector>

#include "airlight/reference.hpp"
#include "tracer/film/film.hpp"
#include "tracer/film/pilot.hpp"

namespace airlight {

/// All that a run has found so far. From this it goes on exactly as if it had never stopped.
struct Exposure {
    Film film;
    Pilot pilot;
    std::vector<float> needed;  ///< Each pixel's samples, for the error limit
    std::uint64_t round = 0;    ///< The count that the last round begun brings pixels up to
    double error_limit = 0;     ///< That `needed` is for, or 0
    double seconds = 0;
    std::vector<float> skewness;  ///< Of each pixel's value, for judging its error bar. A run sets it as it ends
    /// Those of the image that it was resumed from, until it has more samples. That image's error bars are already
    /// pooled.
    std::vector<std::uint8_t> verdicts;
};

/// Over a shard's own pixels.
inline double mean_samples(const std::vector<std::uint64_t>& counts, const Shard& shard) {
    const std::size_t own = (counts.size() + shard.count - shard.index) / shard.count;
    return std::accumulate(counts.begin(), counts.end(), 0.0,
                           [](double sum, std::uint64_t count) { return sum + static_cast<double>(count); }) /
           static_cast<double>(std::max<std::size_t>(own, 1));
}

}  // namespace airlight
