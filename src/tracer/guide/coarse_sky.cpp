#include "tracer/guide/coarse_sky.hpp"

#include <tbb/parallel_for.h>

#include "tracer/media/column.hpp"

namespace airlight {
namespace {

constexpr int layer_count = 512;
constexpr int sun_table_side = 40;
/// The sun's cosine about which the table is finest, and the range over which it stays fine.
constexpr double dusk = -0.1;
constexpr double dusk_width = 0.25;

constexpr double lowest_squeezed = (-1 - dusk) / (dusk_width + 1 + dusk);
constexpr double highest_squeezed = (1 - dusk) / (dusk_width + 1 - dusk);

Packet sun_places(const Packet& mu_sun) {
    const Packet x = mu_sun - static_cast<float>(dusk);
    const Packet squeezed = ratio(x, max(x, -x) + static_cast<float>(dusk_width));
    return min(max(squeezed - static_cast<float>(lowest_squeezed), 0) *
                   static_cast<float>(1 / (highest_squeezed - lowest_squeezed)),
               1);
}

/// exp(−2x) to a few per cent while that matters.
Packet fade_twice(const Packet& x) {
    const Packet once = multiply_add(x, multiply_add(x, multiply_add(x, 1.0F / 6, 0.5F), 1), 1);
    return ratio(1, once * once);
}

}  // namespace

double peakedness(const PhaseFunction& phase) {
    constexpr double rayleigh_peak = 1.5;
    return 1 -
           std::sqrt(rayleigh_peak / std::max(4 * pi * std::max(phase.density(1), phase.density(-1)), rayleigh_peak));
}

Interval span_in_air(const Chord<double>& chord, double top_excess) {
    const bool outside = chord.excess >= top_excess;
    if (outside && !chord.descends_into(top_excess)) return {};
    return {outside ? chord.entry(top_excess) : 0, chord.descends_into(0) ? chord.entry(0) : chord.exit(top_excess)};
}

float CoarseSky::sun_place(double mu_sun) { return sun_places(static_cast<float>(mu_sun))[0]; }

double CoarseSky::sun_cosine(double place) {
    const double squeezed = std::lerp(lowest_squeezed, highest_squeezed, place);
    return std::clamp(dusk + dusk_width * squeezed / (1 - std::abs(squeezed)), -1.0, 1.0);
}

// In spectral mode a lane holds much the same wavelength in every band, so the middle band stands for them all.
CoarseSky::CoarseSky(const Scene& scene, const Sun& sun, const Bands& bands)
    : air_(scene, bands),
      band_(bands.all()[bands.all().size() / 2]),
      albedo_(bands.tabulate(scene.planet.albedo, Quantity::reflectance)[band_.index]),
      sun_radius_(static_cast<float>(radians(sun.angular_diameter_deg) / 2)),
      to_space_(sun_table_side, sun_table_side) {
    for (int layer = 0; layer <= layer_count; ++layer) {
        const std::size_t first = by_layer_.size();
        by_layer_.emplace_back();
        for (const Species& species : air_.species) {
            const auto density = static_cast<float>(
                species.density->at(air_.height * square(std::min((layer + 0.5) / layer_count, 1.0))));
            by_layer_[first] += species.sigma_t[band_.index] * density;
            by_layer_.push_back(species.sigma_s[band_.index] * density);
        }
    }

    std::vector<ColumnIntegral> columns;
    for (const Species& species : air_.species) columns.emplace_back(air_, *species.density);
    tbb::parallel_for(0, sun_table_side, [&](int row) {
        const double altitude = air_.height * square(row / (sun_table_side - 1.0));
        const double horizon = -std::sqrt(air_.globe.excess_at(altitude)) / (air_.globe.radius() + altitude);
        for (int column = 0; column < sun_table_side; ++column) {
            const double mu = std::lerp(horizon, 1.0, square(square(column / (sun_table_side - 1.0))));
            const double lowest =
                std::max(air_.globe.altitude_at(-rising_chord(air_.globe, altitude, mu).discriminant), 0.0);
            Packet depth;
            for (std::size_t i = 0; i < columns.size(); ++i) {
                const double metres =
                    mu >= 0 ? columns[i](altitude, mu) : 2 * columns[i](lowest, 0) - columns[i](altitude, -mu);
                depth += air_.species[i].sigma_t[band_.index] * static_cast<float>(metres);
            }
            to_space_.set(column, row, exp(-depth));
        }
    });
}

double CoarseSky::peaked_share(double altitude) const {
    const std::size_t count = air_.species.size();
    const Packet* layer = &by_layer_[static_cast<std::size_t>(altitude_place(altitude) * layer_count) * (count + 1)];
    Packet all;
    Packet peaked;
    for (std::size_t k = 0; k < count; ++k) {
        all += layer[k + 1];
        peaked += layer[k + 1] * static_cast<float>(peakedness(*air_.species[k].phase));
    }
    return band_.mean(ratio(peaked, all));
}

/// Where a ray's nodes lie along it and in the tables.
struct CoarseSky::Nodes {
    using Lanes = std::array<Packet::Lanes, 2>;
    static float at(const Lanes& lanes, int node) { return lanes[node / Packet::size][node % Packet::size]; }

    Lanes offset;
    Lanes altitude_place;
    Lanes mu_sun;
    Lanes sun_place;
    Lanes sun_above;  ///< The place in `to_space_`, or 0 in the planet's shadow
};

/// Steps grow with the distance from the ray's lowest point. Here a packet's lanes are nodes.
CoarseSky::Nodes CoarseSky::place_nodes(const Ray& ray, Interval span, const Vec3& sun) const {
    const Vec3 start = ray.at(span.begin);
    const Chord<double> chord = air_.globe.quick_chord(start, ray.direction);
    const auto length = static_cast<float>(std::max(span.end - span.begin, 0.0));
    const auto along = static_cast<float>(chord.along);
    const auto radius = static_cast<float>(air_.globe.radius());
    const float lowest = std::clamp(-along, 0.0F, length);
    const float first_root = -std::sqrt(lowest);
    const float root_step = (std::sqrt(length - lowest) - first_root) / RayProfile::steps;

    Nodes nodes;
    for (int half = 0; half < 2; ++half) {
        const Packet index = Packet({0, 1, 2, 3, 4, 5, 6, 7}) + static_cast<float>(half * Packet::size);
        const Packet root = first_root + index * root_step;
        const Packet t = max(lowest + root * max(root, -root), 0);
        const Packet excess = max(static_cast<float>(chord.excess) + t * (2 * along + t), 0);
        const Packet r = sqrt(radius * radius + excess);
        const Packet per_r = ratio(1, r);
        const Packet mu_sun = (static_cast<float>(dot(start - air_.globe.centre(), sun)) +
                               t * static_cast<float>(dot(ray.direction, sun))) *
                              per_r;
        const Packet dip = sqrt(excess) * per_r;
        const Packet above = ratio(mu_sun + 0.3F * sun_radius_ + dip, 1 + dip);  // the disc's top counts for most
        nodes.offset[half] = t.lanes();
        nodes.altitude_place[half] =
            sqrt(min(ratio(excess, (r + radius) * static_cast<float>(air_.height)), 1)).lanes();
        nodes.mu_sun[half] = mu_sun.lanes();
        nodes.sun_place[half] = sun_places(mu_sun).lanes();
        nodes.sun_above[half] = sqrt(sqrt(min(max(above, 0), 1))).lanes();
    }
    return nodes;
}

void CoarseSky::march(const Ray& ray, Interval span, bool grounded, const Vec3& sun, RayProfile& profile) const {
    constexpr int last = RayProfile::steps;
    const Nodes nodes = place_nodes(ray, span, sun);
    std::array<float, last> widths;
    profile.distance[0] = std::min(span.begin, span.end);
    for (int i = 1; i <= last; ++i) {
        profile.distance[i] = i == last ? span.end : std::min(span.begin + Nodes::at(nodes.offset, i), span.end);
        widths[i - 1] = static_cast<float>(profile.distance[i] - profile.distance[i - 1]);
    }
    const double nu = std::clamp(dot(ray.direction, sun), -1.0, 1.0);
    const std::size_t count = air_.species.size();
    std::array<float, 64> phases;
    for (std::size_t k = 0; k < count; ++k) phases.at(k) = static_cast<float>(air_.species[k].phase->density(nu));

    Packet transmittance = 1;
    Packet sigma_t;
    Packet sunlight;
    Packet scattering;
    Packet all_scattering;
    for (int i = 0; i <= last; ++i) {
        const float place = Nodes::at(nodes.altitude_place, i);
        const Packet* layer = &by_layer_[static_cast<int>(place * layer_count) * (count + 1)];
        Packet sigma_s;
        Packet phased;
        for (std::size_t k = 0; k < count; ++k) {
            sigma_s += layer[k + 1];
            phased = multiply_add(layer[k + 1], phases[k], phased);
        }
        if (i > 0) {
            transmittance = max(transmittance * fade_twice((sigma_t + layer[0]) * (widths[i - 1] / 4)), 1e-10F);
            all_scattering += profile.scattering[i - 1] = (scattering + transmittance * sigma_s) * (widths[i - 1] / 2);
        }
        sigma_t = layer[0];
        scattering = transmittance * sigma_s;
        const float above = Nodes::at(nodes.sun_above, i);
        sunlight = above > 0 ? to_space_.root_at(above, place) : 0;
        profile.direct.roots[i] = sqrt(transmittance * phased) * sunlight;
        profile.diffuse.roots[i] = sqrt(scattering) * mean_radiance.root_at(Nodes::at(nodes.sun_place, i), place);
    }
    profile.all_scattering = all_scattering;
    profile.grounded = grounded;
    profile.direct.ground = profile.diffuse.ground = 0;
    if (grounded) {
        const Packet reflected = transmittance * albedo_ * static_cast<float>(1 / pi);
        const Packet skylight = ground_irradiance.root_at(Nodes::at(nodes.sun_place, last), 0);
        profile.direct.ground = reflected * sunlight * sunlight * std::max(Nodes::at(nodes.mu_sun, last), 0.0F);
        profile.diffuse.ground = reflected * skylight * skylight;
    }
    profile.direct.integrate(widths);
    profile.diffuse.integrate(widths);
}

}  // namespace airlight
