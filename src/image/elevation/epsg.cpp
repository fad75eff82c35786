#include "image/elevation/epsg.hpp"

#include <algorithm>
#include <array>
#include <span>

namespace airlight {
namespace {

/// Codes in a row that share a unit. The first run starts at 0.
struct EpsgRun {
    int first_code;
    double size;  ///< 0 for codes that are not in use
};

#include "image/elevation/epsg_units.inc"

std::optional<double> size_in(std::span<const EpsgRun> runs, int code) {
    const double size = std::prev(std::ranges::upper_bound(runs, code, {}, &EpsgRun::first_code))->size;
    return size != 0 ? std::optional(size) : std::nullopt;
}

}  // namespace

std::optional<double> size_of_epsg_unit(std::uint16_t code) { return size_in(epsg_units, code); }

std::optional<double> unit_of_epsg_system(std::uint16_t code) { return size_in(epsg_systems, code); }

}  // namespace airlight
