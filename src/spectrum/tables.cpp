#include "spectrum/tables.hpp"

#include <array>
#include <numeric>
#include <span>

#include <fmt/format.h>

#include "airlight/error.hpp"

namespace airlight {
namespace {

#include "spectrum/tables.inc"

/// It is 0 from the end of the values to the end of the range.
Curve by_nanometre(std::span<const double> values) {
    constexpr int first_nm = 280;
    constexpr int last_nm = 2500;
    Curve curve{std::vector<double>(last_nm - first_nm + 1), {values.begin(), values.end()}};
    curve.y.resize(curve.x.size());
    std::iota(curve.x.begin(), curve.x.end(), first_nm);
    return curve;
}

}  // namespace

Vec3 cie_observer(int wavelength_nm) {
    const int i = wavelength_nm - first_visible_nm;
    return {cie_x.at(i), cie_y.at(i), cie_z.at(i)};
}

const std::vector<BuiltinTable>& builtin_tables() {
    static const std::vector<BuiltinTable> tables = {{"solar", by_nanometre(solar_irradiance)},
                                                     {"ozone", by_nanometre(ozone_cross_section)}};
    return tables;
}

const Curve& builtin_table(std::string_view name) {
    for (const BuiltinTable& table : builtin_tables()) {
        if (table.name == name) return table.curve;
    }
    throw Error(fmt::format("there is no built-in spectrum '{}'", name));
}

}  // namespace airlight
