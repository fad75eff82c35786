#pragma once

#include <cstdint>
#include <optional>

/// Units by their codes in the EPSG Dataset, in metres or in degrees. They are all that airlight needs of PROJ, whose
/// library and database take 12 MB.
namespace airlight {

std::optional<double> size_of_epsg_unit(std::uint16_t code);

/// The unit of a coordinate reference system. It is negative if the system measures depths.
std::optional<double> unit_of_epsg_system(std::uint16_t code);

}  // namespace airlight
