#pragma once

#include <string>
#include <vector>

namespace airlight::test {

/// Every kind of phase function, as the value of a `phase` key.
inline std::vector<std::string> phase_examples() {
    return {"{ type = 'rayleigh' }",
            "{ type = 'rayleigh', depolarisation = 0.3 }",
            "{ type = 'isotropic' }",
            "{ type = 'henyey_greenstein', g = 0.8 }",
            "{ type = 'henyey_greenstein', g = 0.99 }",
            "{ type = 'henyey_greenstein', g = -0.99 }",
            "{ type = 'cornette_shanks', g = 0.76 }",
            "{ type = 'double_henyey_greenstein', g = 0.9, g2 = -0.5, weight = 0.7 }",
            "{ type = 'schlick', k = 0.9 }",
            "{ type = 'draine', g = 0.55, alpha = 20 }",
            "{ type = 'table', angles_deg = [0, 10, 60, 100, 130, 180], values = [50, 20, 1, 0, 0, 3] }",
            "{ type = 'legendre', coefficients = [2, 3, 2.5, 1.4, 0.6, 0.2] }"};
}

}  // namespace airlight::test
