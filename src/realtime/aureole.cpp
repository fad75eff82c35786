#include "realtime/aureole.hpp"

#include <algorithm>
#include <cmath>

#include "math/constants.hpp"
#include "math/interpolation.hpp"
#include "realtime/floats.hpp"

namespace airlight {
namespace {

/// Per steradian. A peak of this height is about as wide as a bin of the directional table.
constexpr double highest_in_tables = 8;
constexpr int peak_degrees = 3000;
/// What those degrees resolve.
constexpr double finest_angle = radians(0.15);
constexpr int sampled_angles = 400;

template <class Visit>
void for_each_legendre(double cosine, std::size_t count, Visit visit) {
    std::array<double, 2> pair = {0, 1};
    for (std::size_t l = 0; l < count; ++l) {
        visit(l, pair[1]);
        const auto n = static_cast<double>(l);
        pair = {pair[1], ((2 * n + 1) * cosine * pair[1] - n * pair[0]) / (n + 1)};
    }
}

/// Up to a factor.
double phase_value(const Phase& phase, double cosine) {
    const auto lobe = [&](double g) { return (1 - g * g) * std::pow(1 + g * g - 2 * g * cosine, -1.5); };
    double sum = 0;
    switch (phase.type) {
        case Phase::Type::henyey_greenstein:
            return lobe(phase.g);
        case Phase::Type::double_henyey_greenstein:
            return std::lerp(lobe(phase.g2), lobe(phase.g), phase.weight);
        case Phase::Type::cornette_shanks:
            return lobe(phase.g) * (1 + cosine * cosine);
        case Phase::Type::schlick:
            return 1 / square(1 - phase.k * cosine);
        case Phase::Type::legendre:
            for_each_legendre(cosine, phase.coefficients.size(),
                              [&](std::size_t l, double p) { sum += phase.coefficients[l] * p; });
            return std::max(sum, 0.0);
        default:
            return 1;
    }
}

Curve as_table(const Phase& phase) {
    if (phase.type == Phase::Type::table) return phase.table;
    Curve table;
    for (int i = 0; i <= sampled_angles; ++i) {
        table.x.push_back(180 * std::pow(1.0 * i / sampled_angles, 2.5));
        table.y.push_back(phase_value(phase, std::cos(radians(table.x.back()))));
    }
    return table;
}

double density_at(const Density& density, double altitude_km) {
    switch (density.type) {
        case Density::Type::exponential:
            return std::exp(-altitude_km / density.scale_height_km);
        case Density::Type::tent:
            return std::max(1 - std::abs(altitude_km - density.center_km) / density.half_width_km, 0.0);
        case Density::Type::table:
            return altitude_km < density.table.x.front() || altitude_km > density.table.x.back()
                       ? 0
                       : interpolate(density.table.x, density.table.y, altitude_km);
        default:
            return 1;
    }
}

}  // namespace

/// Steps crowd about the ray's lowest point.
double column_toward_sun(const Density& density, const Scene& scene, const shader::Viewer& viewer) {
    constexpr int steps = 128;
    const double radius = scene.planet.radius_km;
    const double r = radius + viewer.altitude;
    const double along = std::max(r * viewer.mu_sun, -std::sqrt(r * r - radius * radius));
    const double lowest_squared = r * r - along * along;
    const double half_chord = std::sqrt(std::max(square(radius + scene.atmosphere.height_km) - lowest_squared, 0.0));
    const auto from_lowest = [&](double start) {
        double sum = 0;
        for (int i = 0; i < steps && start < half_chord; ++i) {
            const double root = (i + 0.5) / steps;
            const double t = std::lerp(start, half_chord, root * root);
            sum += density_at(density, std::sqrt(lowest_squared + t * t) - radius) * 2 * root * (half_chord - start) /
                   steps;
        }
        return sum;
    };
    return along >= 0 ? from_lowest(along) : 2 * from_lowest(0) - from_lowest(-along);
}

std::optional<ForwardPeak> cut_peak(Phase& phase) {
    Curve table = as_table(phase);
    const auto solid_angle = [&](std::size_t i) {
        return 2 * pi * (std::cos(radians(table.x[i - 1])) - std::cos(radians(table.x[i])));
    };
    double area = 0;
    for (std::size_t i = 1; i < table.x.size(); ++i) area += solid_angle(i) * (table.y[i - 1] + table.y[i]) / 2;
    const double cut = highest_in_tables * area;
    if (table.y.front() <= cut) return std::nullopt;

    ForwardPeak peak{.moments = std::vector<double>(peak_degrees)};
    std::size_t end = 1;
    for (; end < table.x.size() && table.y[end - 1] > cut; ++end) {
        const double share = solid_angle(end) * (table.y[end - 1] + std::max(table.y[end], cut) - 2 * cut) / 2 / area;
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
