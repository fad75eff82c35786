#include "realtime/aureole.hpp"

#include <algorithm>
#include <cmath>

#include "math/constants.hpp"
#include "realtime/air_formulas.hpp"
#include "realtime/floats.hpp"

namespace airlight {
namespace {

/// Per steradian. A peak of this height is about as wide as a bin of the directional table.
constexpr double highest_in_tables = 8;
constexpr int peak_degrees = 3000;
/// What those degrees resolve.
constexpr double finest_angle = radians(0.15);

}  // namespace

std::optional<ForwardPeak> cut_peak(Phase& phase) {
    Curve table = phase_by_angle(phase);
    const auto solid_angle = [&](std::size_t i) {
        return 2 * pi * (std::cos(radians(table.x[i - 1])) - std::cos(radians(table.x[i])));
    };
    const double cut = highest_in_tables;
    if (table.y.front() <= cut) return std::nullopt;

    ForwardPeak peak{.moments = std::vector<double>(peak_degrees)};
    std::size_t end = 1;
    for (; end < table.x.size() && table.y[end - 1] > cut; ++end) {
        const double share = solid_angle(end) * (table.y[end - 1] + std::max(table.y[end], cut) - 2 * cut) / 2;
        peak.share += share;
        for_each_legendre(std::cos(radians(table.x[end - 1] + table.x[end]) / 2), peak_degrees,
                          [&](std::size_t l, double p) { peak.moments[l] += share * p; });
    }
    for (double& moment : peak.moments) moment /= peak.share;
    for (std::size_t i = 0; i < end; ++i) table.y[i] = std::min(table.y[i], cut);
    phase = {.type = Phase::Type::table};
    phase.table = std::move(table);
    return peak;
}

/// After an optical depth τ of a peak whose moments are χ, the beam's own are exp(−τ (1 − χ)).
shader::Aureole aureole_of(const std::vector<ForwardPeak>& peaks, const Scene& scene, const Sun& sun,
                           const shader::Viewer& viewer) {
    shader::Aureole aureole;
    if (peaks.empty()) return aureole;
    std::vector<Vec3> scattered(peak_degrees);
    for (const ForwardPeak& peak : peaks) {
        const Vec3 depth = column_toward_sun(peak.density, scene, viewer) * peak.scattering_per_km;
        for (std::size_t l = 0; l < scattered.size(); ++l) scattered[l] = scattered[l] + peak.moments[l] * depth;
    }
    const Vec3 whole = scattered[0];
    const auto exps = [](const Vec3& v) { return Vec3{std::exp(v.x), std::exp(v.y), std::exp(v.z)}; };
    const double disc = std::max(radians(sun.angular_diameter_deg) / 2, finest_angle);
    for (std::size_t l = 0; l < scattered.size(); ++l) {
        const auto n = static_cast<double>(l);
        scattered[l] =
            (2 * n + 1) / (4 * pi) * std::exp(-square(n * disc) / 8) * (exps(scattered[l] - whole) - exps(-whole));
    }
    aureole.disc_share = shader::high_part(exps(-whole));
    aureole.reach = static_cast<float>(std::min(radians(25) + 2 * disc, pi / 2));
    for (std::size_t i = 0; i + 1 < aureole.radiance.size(); ++i) {
        Vec3 sum;
        for_each_legendre(std::cos(aureole.reach * square(static_cast<double>(i) / (shader::aureole_points - 1))),
                          peak_degrees, [&](std::size_t l, double p) { sum = sum + p * scattered[l]; });
        std::ranges::copy(shader::floats(std::max(sum.x, 0.0), std::max(sum.y, 0.0), std::max(sum.z, 0.0)),
                          aureole.radiance.at(i).begin());
    }
    return aureole;
}

}  // namespace airlight
