#include "tracer/media/atmosphere_medium.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "files/kept.hpp"

namespace airlight {
namespace {

std::string atmosphere_fingerprint(const Scene& scene, const Bands& bands, Estimator estimator) {
    return fmt::format("air {} {}", estimator == Estimator::fast, air_fingerprint(scene, bands));
}

}  // namespace

std::shared_ptr<const AtmosphereMedium> kept_atmosphere(const Scene& scene, const Bands& bands, Estimator estimator) {
    return kept(atmosphere_fingerprint(scene, bands, estimator),
                [&] { return AtmosphereMedium(scene, bands, estimator); });
}

AtmosphereMedium::AtmosphereMedium(const Scene& scene, const Bands& bands, Estimator estimator)
    : air_(scene, bands), shells_(air_, bands) {
    if (estimator == Estimator::fast) table_.emplace(air_);
    fingerprint = atmosphere_fingerprint(scene, bands, estimator);
}

void AtmosphereMedium::add_majorants(const Ray& ray, double distance, const Band& band,
                                     std::vector<MajorantSegment>& segments) const {
    shells_.add_majorants(air_.globe.quick_chord(ray.origin, ray.direction), distance, band, segments);
}

Packet AtmosphereMedium::extinction(const Vec3& point, const Vec3& direction, const Band& band, Vertex* vertex) const {
    const double altitude = std::max(air_.globe.quick_altitude(point), 0.0);
    Packet sigma_t;
    if (altitude > air_.height) return sigma_t;
    for (const Species& species : air_.species) {
        const auto density = static_cast<float>(species.density->at(altitude));
        sigma_t += species.sigma_t[band.index] * density;
        if (vertex != nullptr && species.scatters && density > 0) {
            species.phase.add_lobes(*vertex, direction, species.sigma_s[band.index] * density, band);
        }
    }
    return sigma_t;
}

std::optional<Packet> AtmosphereMedium::transmittance(const Ray& ray, double distance, const Band& band) const {
    return table_ ? std::optional(exp(-table_->optical_depth(ray, distance, band))) : std::nullopt;
}

bool AtmosphereMedium::scatters() const {
    return std::any_of(air_.species.begin(), air_.species.end(), [](const Species& one) { return one.scatters; });
}

std::vector<double> AtmosphereMedium::knots() const {
    std::vector<double> knots = {air_.height};
    for (const Species& species : air_.species) {
        std::ranges::copy_if(species.density->knots(), std::back_inserter(knots),
                             [&](double knot) { return knot > 0 && knot < air_.height; });
    }
    return knots;
}

/// It stops where the air above scatters little.
Lattice AtmosphereMedium::lattice() const {
    constexpr int steps = 1024;
    constexpr double little = 0.05;
    double top = air_.height;
    for (double depth = 0; depth < little && top > air_.height / 32; top -= air_.height / steps) {
        for (const Species& species : air_.species)
            depth += species.sigma_s.front().largest() * species.density->at(top) * air_.height / steps;
    }
    return {.size = {1, 1, top}};
}

std::size_t AtmosphereMedium::bytes() const {
    std::size_t sum = fingerprint.size() + shells_.bytes() + (table_ ? table_->bytes() : 0);
    for (const Species& one : air_.species)
        sum += 2 * bytes_in(one.sigma_t) + 4 * bytes_in(one.density->knots()) + one.phase.bytes();
    return sum;
}

}  // namespace airlight
