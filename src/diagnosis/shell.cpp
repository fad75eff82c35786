#include "diagnosis/shell.hpp"

#include "math/interpolation.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

constexpr int exact_sun_steps = 20;

double density_of(const Density& density, double altitude) {
    switch (density.type) {
        case Density::Type::exponential:
            return std::exp(-std::min(altitude / density.scale_height_km, 40.0));  // so that nothing is subnormal
        case Density::Type::tent:
            return std::max(1 - std::abs(altitude - density.center_km) / density.half_width_km, 0.0);
        case Density::Type::table:
            if (altitude < density.table.x.front() || altitude > density.table.x.back()) return 0;
            return interpolate(density.table.x, density.table.y, altitude);
        case Density::Type::constant:
            break;
    }
    return 1;
}

}  // namespace

Shell::Shell(const Theory& theory, const Lanes& lanes)
    : radius(theory.scene.planet.radius_km),
      top_horizon(std::sqrt(theory.scene.atmosphere.height_km * (2 * radius + theory.scene.atmosphere.height_km))),
      albedo(lanes.of(theory.scene.planet.albedo, Quantity::reflectance)),
      extinction(levels),
      scattering(levels),
      top_radius_(radius + theory.scene.atmosphere.height_km),
      top_excess_(square(top_horizon)),
      per_top_horizon_(static_cast<float>(1 / top_horizon)),
      penumbra_(static_cast<float>(radius *
                                   std::max(0.8 * radians(suns_of(theory.scene).front().angular_diameter_deg), 1e-6))) {
    const std::vector<Constituent>& constituents = theory.scene.atmosphere.constituents;
    for (std::size_t i = 0; i < constituents.size(); ++i)
        add_constituent(constituents[i], i, lanes, theory.marching.altitude_offset_km);
    add_sun_depths(theory.marching);
}

void Shell::add_constituent(const Constituent& constituent, std::size_t index, const Lanes& lanes, double offset_km) {
    const Packet sigma_s = lanes.of(constituent.scattering_per_km, Quantity::coefficient);
    const Packet sigma_t = sigma_s + lanes.of(constituent.absorption_per_km, Quantity::coefficient);
    std::vector<Packet> own;
    for (std::size_t level = 0; level < levels; ++level) {
        const double excess = top_excess_ * square(static_cast<double>(level) / (levels - 1));
        const auto density = static_cast<float>(
            density_of(constituent.density, offset_km + excess / (std::sqrt(radius * radius + excess) + radius)));
        extinction[level] += sigma_t * density;
        scattering[level] += own.emplace_back(sigma_s * density);
    }
    if (!sigma_s.is_zero()) scatterers.emplace_back(index, std::move(own));
}

[[gnu::flatten]] void Shell::add_sun_depths(const Marching& marching) {
    sun_depths_.resize(sun_rows * sun_columns);
    if (marching.sun_depth == 0) return;
    Steps steps(marching.sun, exact_sun_steps);
    for (std::size_t row = 0; row < sun_rows; ++row) {
        const double horizon = top_horizon * static_cast<double>(row) / (sun_rows - 1);
        const double shortest = std::max(top_radius_ - std::hypot(radius, horizon), 1e-9 * top_horizon);
        for (std::size_t column = 0; column < sun_columns; ++column) {
            const double way =
                std::lerp(shortest, horizon + top_horizon, static_cast<double>(column) / (sun_columns - 1));
            const ShellRay ray{square(horizon), (top_excess_ - square(horizon) - way * way) / (2 * way)};
            Packet depth;
            for_steps(ray, {0, way}, steps, [&](const Points& points) {
                const Packet::Lanes lengths = points.length.lanes();
                for (int i = 0; i < points.count; ++i) depth += points.level.in(extinction.data(), i) * lengths[i];
            });
            sun_depths_[row * sun_columns + column] = min(depth * static_cast<float>(marching.sun_depth), 40);
        }
    }
}

std::array<double, 2> Shell::span(const ShellRay& ray) const {
    const double lowest = ray.excess - ray.along * ray.along;
    if (lowest >= top_excess_) return {0, 0};
    const double half = std::sqrt(top_excess_ - lowest);
    const double end = ray.is_grounded() ? ray.excess / (std::sqrt(-lowest) - ray.along) : half - ray.along;
    return {std::max(-ray.along - half, 0.0), std::max(end, 0.0)};
}

}  // namespace airlight
