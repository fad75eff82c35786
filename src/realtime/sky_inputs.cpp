#include "realtime/sky_inputs.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "math/constants.hpp"
#include "realtime/floats.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight {
namespace {

using shader::floats;

// As numbered in shaders/medium.glsl.
enum DensityType { density_exponential, density_tent, density_constant, density_table };
enum PhaseType { phase_rayleigh, phase_lobes, phase_cornette_shanks, phase_table, phase_legendre };

Curve by_cosine(const Curve& by_angle) {
    Curve curve;
    for (std::size_t i = by_angle.x.size(); i-- > 0;) {
        curve.x.push_back(std::cos(radians(by_angle.x[i])));
        curve.y.push_back(by_angle.y[i]);
    }
    return curve;
}

double area_under(const Curve& curve) {
    double area = 0;
    for (std::size_t i = 1; i < curve.x.size(); ++i)
        area += (curve.x[i] - curve.x[i - 1]) * (curve.y[i] + curve.y[i - 1]) / 2;
    return area;
}

}  // namespace

std::array<double, shader_channels> SkyInputs::three(const std::vector<double>& values, std::size_t first) {
    std::array<double, shader_channels> part{};
    for (std::size_t c = 0; c < part.size() && first + c < values.size(); ++c) part[c] = values[first + c];
    return part;
}

SkyInputs::SkyInputs(const Scene& scene, std::size_t first)
    : constituent_count(std::max(static_cast<int>(scene.atmosphere.constituents.size()), 1)) {
    const auto values = [&](const Spectrum& spectrum, Quantity quantity) {
        return three(channel_values(spectrum, quantity, scene.spectrum), first);
    };
    const auto as_floats = [&](const Spectrum& spectrum, Quantity quantity) {
        return shader::high_part(to_vec3(values(spectrum, quantity)));
    };

    const double height = scene.atmosphere.height_km;
    atmosphere.radius = shader::float_float(scene.planet.radius_km);
    atmosphere.height = static_cast<float>(height);
    atmosphere.top = static_cast<float>(height * (2 * scene.planet.radius_km + height));
    atmosphere.constituents[0].density.type = density_constant;  // empty space is one constituent that does nothing
    for (std::size_t i = 0; i < scene.atmosphere.constituents.size(); ++i) {
        const Constituent& one = scene.atmosphere.constituents[i];
        atmosphere.constituents.at(i) = {.scattering = as_floats(one.scattering_per_km, Quantity::coefficient),
                                         .absorption = as_floats(one.absorption_per_km, Quantity::coefficient),
                                         .density = density_shape(one.density),
                                         .phase = phase_shape(one.phase)};
    }

    lighting = {
        .sun_sine = static_cast<float>(std::sin(radians(scene.sun.angular_diameter_deg) / 2)),
        .limb_darkening = static_cast<float>(scene.sun.limb_darkening),
        .ground_albedo = as_floats(scene.planet.albedo, Quantity::reflectance),
        .multiple_scattering_factor = static_cast<float>(scene.realtime.multiple_scattering_factor),
        .max_order = scene.render.max_order.value_or(std::numeric_limits<int>::max()),
        .linear_diffuse = scene.realtime.multiple_scattering_filter == RealtimeSettings::Filter::linear ? 1 : 0};
    const auto sun = values(scene.sun.irradiance, Quantity::light);
    const auto environment = values(scene.environment.radiance, Quantity::light);
    for (std::size_t c = 0; c < shader_channels; ++c) {
        light_unit[c] = sun[c] + environment[c] > 0 ? sun[c] + environment[c] : 1;
        lighting.sun[c] = static_cast<float>(sun[c] / light_unit[c]);
        lighting.environment[c] = static_cast<float>(environment[c] / light_unit[c]);
    }
}

shader::Shape SkyInputs::curve_shape(int type, const Curve& curve, double scale) {
    const shader::Shape shape{.type = type,
                              .first_point = static_cast<int>(curve_points.size()),
                              .point_count = static_cast<int>(curve.x.size())};
    for (std::size_t i = 0; i < curve.x.size(); ++i) {
        curve_points.push_back({static_cast<float>(curve.x[i]), static_cast<float>(scale * curve.y[i])});
    }
    return shape;
}

shader::Shape SkyInputs::density_shape(const Density& density) {
    switch (density.type) {
        case Density::Type::exponential:
            return {floats(density.scale_height_km), density_exponential};
        case Density::Type::tent:
            return {floats(density.center_km, density.half_width_km), density_tent};
        case Density::Type::table:
            return curve_shape(density_table, density.table, 1);
        case Density::Type::constant:
            break;
    }
    return {.type = density_constant};
}

shader::Shape SkyInputs::phase_shape(const Phase& phase) {
    switch (phase.type) {
        case Phase::Type::rayleigh:
            return {floats(phase.depolarisation), phase_rayleigh};
        case Phase::Type::henyey_greenstein:
            return {floats(phase.g, 0, 1), phase_lobes};
        case Phase::Type::double_henyey_greenstein:
            return {floats(phase.g, phase.g2, phase.weight), phase_lobes};
        case Phase::Type::cornette_shanks:
            return {floats(phase.g), phase_cornette_shanks};
        case Phase::Type::table: {
            const Curve curve = by_cosine(phase.table);
            return curve_shape(phase_table, curve, 1 / (2 * pi * area_under(curve)));
        }
        case Phase::Type::legendre: {
            const Curve terms{std::vector<double>(phase.coefficients.size()), phase.coefficients};
            return curve_shape(phase_legendre, terms, 1 / (4 * pi * phase.coefficients.front()));
        }
        case Phase::Type::isotropic:
            break;
    }
    return {.type = phase_lobes};
}

}  // namespace airlight
