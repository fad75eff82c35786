#pragma once

#include <string_view>
#include <vector>

#include "airlight/scene.hpp"
#include "math/vec3.hpp"

namespace airlight {

/// Spectral mode carries light at each whole nanometre of this range, and sums over them as the CIE does.
inline constexpr int first_visible_nm = 360;
inline constexpr int last_visible_nm = 830;

/// The CIE 1931 2° colour-matching functions.
Vec3 cie_observer(int wavelength_nm);

struct BuiltinTable {
    std::string_view name;
    Curve curve;
};

/// "solar" is sunlight at 1 au in W / m² / nm, and "ozone" is the cross section of one molecule in m².
const std::vector<BuiltinTable>& builtin_tables();
const Curve& builtin_table(std::string_view name);

}  // namespace airlight
