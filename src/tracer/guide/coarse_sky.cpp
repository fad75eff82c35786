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

constexpr double squeeze(double x) { return x / (dusk_width + (x < 0 ? -x : x)); }
constexpr double lowest_squeezed = squeeze(-1 - dusk);
constexpr double highest_squeezed = squeeze(1 - dusk);

}  // namespace

Interval span_in_air(const Chord<double>& chord, double top_excess) {
    const bool outside = chord.excess >= top_excess;
    if (outside && !chord.descends_into(top_excess)) return {};
    return {outside ? chord.entry(top_excess) : 0, chord.descends_into(0) ? chord.entry(0) : chord.exit(top_excess)};
}

float CoarseSky::sun_place(double mu_sun) {
    return std::clamp(
        static_cast<float>((squeeze(mu_sun - dusk) - lowest_squeezed) * (1 / (highest_squeezed - lowest_squeezed))),
        0.0F, 1.0F);
}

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
            const auto density =
                static_cast<float>(species.density->at(air_.height * square(static_cast<double>(layer) / layer_count)));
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

Packet CoarseSky::sunlight(float place, float mu_horizon, float mu_sun) const {
    const float above =
        (mu_sun + 0.3F * sun_radius_ - mu_horizon) / (1 - mu_horizon);  // the disc's top counts for most
    return above > 0 ? to_space_.at(std::sqrt(std::sqrt(std::min(above, 1.0F))), place) : 0;
}

/// Steps grow with the distance from the ray's lowest point.
void CoarseSky::march(const Ray& ray, Interval span, bool grounded, const Vec3& sun, RayProfile& profile) const {
    const Vec3 start = ray.at(span.begin);
    const Chord<double> chord = air_.globe.quick_chord(start, ray.direction);
    const double length = std::max(span.end - span.begin, 0.0);
    const double lowest = std::clamp(-chord.along, 0.0, length);
    const double first_root = -std::sqrt(lowest);
    const double root_step = (std::sqrt(length - lowest) - first_root) / RayProfile::steps;
    const double nu = std::clamp(dot(ray.direction, sun), -1.0, 1.0);
    const double sun_along = dot(start - air_.globe.centre(), sun);
    const std::size_t count = air_.species.size();
    std::array<float, 64> phases;
    for (std::size_t k = 0; k < count; ++k) phases.at(k) = static_cast<float>(air_.species[k].phase->density(nu));

    Packet depth;
    Packet sigma_t_before;
    Packet transmittance;
    float mu_sun = 0;
    for (int i = 0; i <= RayProfile::steps; ++i) {
        const double root = first_root + i * root_step;
        const double t =
            i == 0 ? 0 : (i == RayProfile::steps ? length : std::clamp(lowest + root * std::abs(root), 0.0, length));
        profile.distance[i] = span.begin + t;
        const double excess = std::max(chord.excess + t * (2 * chord.along + t), 0.0);
        const double r = std::sqrt(square(air_.globe.radius()) + excess);
        const float place = altitude_place(r - air_.globe.radius());
        mu_sun = static_cast<float>(sun_along + t * nu) / static_cast<float>(r);

        const Packet* layer = &by_layer_[static_cast<std::size_t>(place * layer_count) * (count + 1)];
        Packet sigma_s;
        Packet phased;
        for (std::size_t k = 0; k < count; ++k) {
            sigma_s += layer[k + 1];
            phased += layer[k + 1] * phases[k];
        }
        if (i > 0)
            depth +=
                (sigma_t_before + layer[0]) * static_cast<float>((profile.distance[i] - profile.distance[i - 1]) / 2);
        sigma_t_before = layer[0];
        transmittance = exp(-min(depth, 30));
        profile.scattering[i] = transmittance * sigma_s;
        profile.direct[i] = transmittance * phased *
                            sunlight(place, -std::sqrt(static_cast<float>(excess)) / static_cast<float>(r), mu_sun);
        profile.diffuse[i] = profile.scattering[i] * mean_radiance.at(sun_place(mu_sun), place);
    }
    const Packet reflected = grounded ? transmittance * albedo_ * static_cast<float>(1 / pi) : 0;
    profile.ground_direct = reflected * sunlight(0, 0, mu_sun) * std::max(mu_sun, 0.0F);
    profile.ground_diffuse = reflected * ground_irradiance.at(sun_place(mu_sun), 0);
}

}  // namespace airlight
