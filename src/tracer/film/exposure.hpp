#pragma once

#include <cstdint>
#include <vector>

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
};

}  // namespace airlight
