#pragma once

#include <string>
#include <vector>

namespace airlight {

/// One combination of the values of a sweep.
struct SweepPoint {
    std::vector<std::string> overrides;  ///< As for `--set`: KEY=VALUE, for each key in its turn
    std::string suffix;                  ///< For the names of files, such as "@sun.elevation_deg=10"
};

/// Every combination of some KEY=LIST, with the last key changing fastest. With none, one point that changes nothing.
std::vector<SweepPoint> sweep_points(const std::vector<std::string>& sweeps);

/// Some overrides, and then a point's.
std::vector<std::string> overrides_at(std::vector<std::string> overrides, const SweepPoint& point);

}  // namespace airlight
