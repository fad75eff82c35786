#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

/// The units that a table's headings give.
namespace airlight {

/// What a heading has in brackets or after its name, as "km" in "z(km)", "z [km]", "z / km" or "z_km".
std::string unit_in(std::string_view heading);

/// The units of spectral irradiance that a line of prose names, such as "mW / (m2 nm)".
std::vector<std::string> spectral_units_in(const std::string& prose);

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
