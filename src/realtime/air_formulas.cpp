#include "realtime/air_formulas.hpp"

#include <algorithm>
#include <cmath>

#include "math/constants.hpp"
#include "math/interpolation.hpp"

namespace airlight {
namespace {

constexpr int sampled_angles = 400;

/// Up to a factor.
double phase_value(const Phase& phase, double cosine) {
    const auto lobe = [&](double g) { return (1 - g * g) * std::pow(1 + g * g - 2 * g * cosine, -1.5); };
    double sum = 0;
    switch (phase.type) {
        case Phase::Type::rayleigh:
            return 1 + phase.depolarisation + (1 - phase.depolarisation) * cosine * cosine;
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

}  // namespace

Curve phase_by_angle(const Phase& phase) {
    Curve table = phase.type == Phase::Type::table ? phase.table : Curve{};
    for (int i = 0; i <= sampled_angles && phase.type != Phase::Type::table; ++i) {
        table.x.push_back(180 * std::pow(1.0 * i / sampled_angles, 2.5));
        table.y.push_back(phase_value(phase, std::cos(radians(table.x.back()))));
    }
    double area = 0;
    for (std::size_t i = 1; i < table.x.size(); ++i)
        area +=
            pi * (std::cos(radians(table.x[i - 1])) - std::cos(radians(table.x[i]))) * (table.y[i - 1] + table.y[i]);
    for (double& value : table.y) value /= area;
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

/// Steps crowd about the ray's lowest point, and keep to the altitudes that a table covers.
double column_toward_sun(const Density& density, const Scene& scene, const shader::Viewer& viewer, int steps) {
    const double radius = scene.planet.radius_km;
    const double r = radius + viewer.altitude;
    const double along = std::max(r * viewer.mu_sun, -std::sqrt(r * r - radius * radius));
    const double lowest_squared = r * r - along * along;
    const auto half_chord = [&](double altitude) {
        return std::sqrt(
            std::max(square(radius + std::min(altitude, scene.atmosphere.height_km)) - lowest_squared, 0.0));
    };
    const bool is_table = density.type == Density::Type::table;
    const double end = half_chord(is_table ? density.table.x.back() : infinity);
    const auto from_lowest = [&](double start) {
        if (is_table) start = std::max(start, half_chord(density.table.x.front()));
        double sum = 0;
        for (int i = 0; i < steps && start < end; ++i) {
            const double root = (i + 0.5) / steps;
            const double t = std::lerp(start, end, root * root);
            sum += density_at(density, std::sqrt(lowest_squared + t * t) - radius) * 2 * root * (end - start) / steps;
        }
        return sum;
    };
    return along >= 0 ? from_lowest(along) : 2 * from_lowest(0) - from_lowest(-along);
}

}  // namespace airlight
