#pragma once

#include "scene/reading/field.hpp"

/// Tables that a scene takes from a file. `table` holds the key `file`, and any of those that go with it.
namespace airlight {

inline constexpr std::array<Key, 3> table_file_keys = {{
    {"column", "The file's column of values, by its heading or by its number from 1.", "the one beside the axis"},
    {"axis_column", "The same for its column of altitudes, wavelengths or angles.", "the first"},
    {"axis_unit", "That column's unit, such as m, ft, um, cm-1, rad or cos.", "its heading's"},
}};
inline constexpr Key table_scale_key = {"scale", "Multiplies the file's values, whatever unit their heading gives."};

/// Two columns, in the file's order and in the units of the keys. The values are not yet multiplied by any `scale`.
Curve read_curve_file(const Field& table, Column x, Column y);

/// A Legendre series' βₗ, from a file with or without a column of degrees.
std::vector<double> read_series_file(const Field& table, Column column);

}  // namespace airlight
