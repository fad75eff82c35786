#pragma once

#include <optional>
#include <vector>

#include "airlight/scene.hpp"
#include "math/vec3.hpp"
#include "realtime/scenery_parameters.hpp"

/// No table resolves a very sharp forward peak. So `high` takes light that only such a peak scatters to go straight on,
/// and then spreads it about the sun's disc by the small-angle approximation (Nakajima and Tanaka 1988).
namespace airlight {

struct ForwardPeak {
    double share = 0;             ///< Of the scattering
    std::vector<double> moments;  ///< The means of the Legendre polynomials under it
    Vec3 scattering_per_km;
    Density density;
};

/// If a phase function has such a peak, this returns it, and leaves the rest as a table.
std::optional<ForwardPeak> cut_peak(Phase& phase);

shader::Aureole aureole_of(const std::vector<ForwardPeak>& peaks, const Scene& scene, const Sun& sun,
                           const shader::Viewer& viewer);

}  // namespace airlight
