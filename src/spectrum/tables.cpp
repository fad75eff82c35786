#include "spectrum/tables.hpp"

#include <array>
#include <numeric>
#include <span>

#include <fmt/format.h>

#include "airlight/error.hpp"

namespace airlight {
namespace {

#include "spectrum/tables.inc"

Curve by_nanometre(std::span<const double> values) {
    constexpr double first_nm = 280;
    Curve curve{std::vector<double>(values.size()), {values.begin(), values.end()}};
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
