#include "particles/phase_formula.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "math/constants.hpp"
#include "particles/formulas/draine.hpp"

namespace airlight {
namespace {

/// Of the line between two rows, at its middle. It is half the stated error, since the middle is not always the worst.
constexpr double table_tolerance = 5e-5;
constexpr int widest_row_deg = 2;
/// The cosines of closer angles would be hard to tell apart near 0 and 180°.
constexpr double narrowest_row_deg = 2e-5;

}  // namespace

std::span<const PhaseFormula> phase_formulas() {
    static const std::array all = {draine()};
    return all;
}

const PhaseFormula& formula_of(const Phase& phase) {
    const auto found = std::ranges::find(phase_formulas(), phase.formula, &PhaseFormula::name);
    if (found == phase_formulas().end())
        throw Error(fmt::format("there is no phase function named \"{}\"", phase.formula));
    return *found;
}

bool has_asymmetry(const Phase& phase) {
    using Type = Phase::Type;
    if (phase.type == Type::formula) return formula_of(phase).has_asymmetry;
    return phase.type == Type::henyey_greenstein || phase.type == Type::cornette_shanks ||
           phase.type == Type::double_henyey_greenstein;
}

Curve tabulate_formula(const Phase& phase) {
    const PhaseFormula& formula = formula_of(phase);
    const auto value_at = [&](double cosine) {
        const double value = formula.value(phase, cosine);
        if (!std::isfinite(value) || value < 0)
            throw Error(fmt::format("the phase function {} is {} at a cosine of {}", formula.name, value, cosine));
        return value;
    };
    Curve table{{0}, {value_at(1)}};
    std::vector<double> pending;  // angles that will be rows, with the nearest last
    for (int angle = 180; angle > 0; angle -= widest_row_deg) pending.push_back(angle);
    while (!pending.empty()) {
        const double from = table.x.back();
        const double to = pending.back();
        const double end = value_at(std::cos(radians(to)));
        const double middle = value_at((std::cos(radians(from)) + std::cos(radians(to))) / 2);
        if (to - from > narrowest_row_deg && std::abs((table.y.back() + end) / 2 - middle) > table_tolerance * middle) {
            pending.push_back((from + to) / 2);
        } else {
            table.x.push_back(to);
            table.y.push_back(end);
            pending.pop_back();
        }
    }
    return table;
}

}  // namespace airlight
