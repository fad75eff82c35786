#pragma once

#include <cmath>

#include "particles/phase_formula.hpp"

namespace airlight {

/// Draine (2003): p ∝ (1 + α cos²θ) / (1 + g² − 2g cos θ)^(3/2).
inline PhaseFormula draine() {
    return {.name = "draine",
            .has_asymmetry = true,
            .parameters = {{"alpha", "Of the factor 1 + α cos²θ. 0 gives henyey_greenstein, and 1 cornette_shanks.", 1,
                            0, 1000}},
            .value = [](const Phase& phase, double cosine) {
                const double g = phase.g;
                return (1 + phase.parameters.at("alpha") * cosine * cosine) /
                       std::pow((g - cosine) * (g - cosine) + (1 - cosine) * (1 + cosine), 1.5);
            }};
}

}  // namespace airlight
