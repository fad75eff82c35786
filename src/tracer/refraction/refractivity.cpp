#include "tracer/refraction/refractivity.hpp"

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "math/constants.hpp"
#include "math/interpolation.hpp"
#include "tracer/media/density_profile.hpp"

namespace airlight {
namespace {

/// They are even in the root of the altitude.
constexpr std::size_t refractivity_rows = 1024;
/// Any less at the top of the air is taken off all the way down, so that n is continuous there.
constexpr double negligible_refractivity = 1e-6;

}  // namespace

Refractivity::Refractivity(const Scene& scene, std::span<const double> amounts)
    : globe(scene.planet.radius_km * metres_per_km),
      top(scene.atmosphere.height_km * metres_per_km),
      values_(refractivity_rows) {
    for (std::size_t i = 0; i < refractivity_rows; ++i)
        altitudes_.push_back(top * square(static_cast<double>(i) / (refractivity_rows - 1)));
    for (std::size_t k = 0; k < amounts.size(); ++k) {
        const auto density = make_density_profile(scene.atmosphere.constituents[k].density);
        for (std::size_t i = 0; i < refractivity_rows; ++i) values_[i] += amounts[k] * density->at(altitudes_[i]);
    }
    const double at_top = values_.back();
    if (at_top > negligible_refractivity) {
        throw Error(
            fmt::format("render.refraction: the air ends with a refractivity of {:.2g}, so its top would trap rays. "
                        "Let it thin out "
                        "below atmosphere.height_km",
                        at_top));
    }
    for (std::size_t i = 0; i < refractivity_rows; ++i) {
        values_[i] -= at_top;
        optical_altitudes_.push_back(altitudes_[i] + values_[i] * (globe.radius() + altitudes_[i]));
        if (i == 0 || optical_altitudes_[i] - optical_altitudes_[i - 1] > 0.02 * (altitudes_[i] - altitudes_[i - 1]))
            continue;
        throw Error(
            fmt::format("render.refraction: at {:.3g} km the refractivity falls so fast that level rays are trapped, "
                        "and circle the planet",
                        altitudes_[i - 1] / metres_per_km));
    }
    for (const double altitude : altitudes_) {
        const double optical = std::lerp(optical_altitudes_.front(), top, altitude / top);
        rows_by_optical_altitude_.push_back(find_interval(optical_altitudes_, optical));
    }
}

double Refractivity::at(double altitude) const {
    if (altitude >= top) return 0;
    const auto i =
        std::min(static_cast<std::size_t>(std::sqrt(std::max(altitude, 0.0) / top) * (refractivity_rows - 1)),
                 refractivity_rows - 2);
    return values_[i] +
           (values_[i + 1] - values_[i]) * (altitude - altitudes_[i]) / (altitudes_[i + 1] - altitudes_[i]);
}

double Refractivity::altitude_at(double optical_altitude) const {
    if (optical_altitude >= top) return optical_altitude;
    const double lowest = optical_altitudes_.front();
    if (optical_altitude <= lowest) return 0;
    const double place = std::sqrt((optical_altitude - lowest) / (top - lowest)) * (refractivity_rows - 1);
    std::size_t i = rows_by_optical_altitude_[static_cast<std::size_t>(place)];
    while (i + 2 < refractivity_rows && optical_altitudes_[i + 1] <= optical_altitude) ++i;
    return altitudes_[i] + (altitudes_[i + 1] - altitudes_[i]) * (optical_altitude - optical_altitudes_[i]) /
                               (optical_altitudes_[i + 1] - optical_altitudes_[i]);
}

/// Along a ray, c = n r sin θ is constant, and it turns by −tan θ dn / n. With q = n r cos θ, tan θ is c / q. Within a
/// row n is linear in n r, and then each row's integral has a closed form, with no singularity where the ray is level.
double Refractivity::bending(double altitude, double zenith_cosine) const {
    if (altitude >= top) return 0;
    const double start = optical_altitude(altitude);
    const double radius = globe.radius() + start;
    const double c = radius * std::sqrt(1 - square(zenith_cosine));
    double sum = 0;
    double low_value = at(altitude);
    double low_q = radius * zenith_cosine;
    double low = start;
    for (std::size_t i = find_interval(altitudes_, altitude) + 1; i < refractivity_rows; ++i) {
        const double high = optical_altitudes_[i];
        if (high <= low) continue;
        const double q =
            std::sqrt(square(radius * zenith_cosine) + (high - start) * (2 * globe.radius() + high + start));
        sum += (low_value - values_[i]) / (1 + (low_value + values_[i]) / 2) * 2 * c / (low_q + q);
        low_value = values_[i];
        low_q = q;
        low = high;
    }
    return sum;
}

}  // namespace airlight
