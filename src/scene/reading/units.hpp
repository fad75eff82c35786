#pragma once

#include <optional>
#include <string>
#include <string_view>

/// The units that a table's headings give.
namespace airlight {

/// What a heading has in brackets or after its name, as "km" in "z(km)", "z [km]", "z / km" or "z_km".
std::string unit_in(std::string_view heading);

/// From a unit to that of an axis such as "altitudes_km". There is nothing if that unit does not measure that axis.
struct AxisUnit {
    enum class Form { linear, wavenumber, cosine };

    double convert(double value) const;

    double factor = 1;
    Form form{};
};
std::optional<AxisUnit> axis_unit(std::string_view unit, std::string_view axis);

/// The factor that takes values from a unit to that of a key such as "scattering_per_km", if the unit is known.
std::optional<double> factor_to_key(std::string_view unit, std::string_view key);

}  // namespace airlight
