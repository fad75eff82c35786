#pragma once

#include <span>
#include <string_view>
#include <vector>

#include "airlight/scene.hpp"

namespace airlight {

/// A phase function that is given by its formula alone. Both renderers take it as a fine table, so it needs no
/// normalisation, sampling or shader. Each one is a file in formulas/, and is listed in phase_formula.cpp.
struct PhaseFormula {
    /// A scene key of the formula's own, whose value is in `Phase::parameters`.
    struct Parameter {
        std::string_view name;
        std::string_view description;
        double fallback = 0;
        double low = 0;
        double high = 0;
    };

    std::string_view name;       ///< As a scene's `phase.type`
    bool has_asymmetry = false;  ///< Whether it takes the key `g`
    std::vector<Parameter> parameters;
    /// At any scale. A cosine of 1 is forward.
    double (*value)(const Phase& phase, double cosine) = nullptr;
};

std::span<const PhaseFormula> phase_formulas();

/// For the type `formula`: the one that it names.
const PhaseFormula& formula_of(const Phase& phase);

/// Whether a phase function of any type has the key `g`.
bool has_asymmetry(const Phase& phase);

/// For the type `formula`: a table by angle whose lines, in the cosine, stay within 0.01% of it.
Curve tabulate_formula(const Phase& phase);

}  // namespace airlight
