#include "tracer/guide/coarse_sky.hpp"

#include <fmt/ranges.h>
#include <tbb/parallel_for.h>

#include "files/kept.hpp"

namespace airlight {
namespace {

/// With refraction, it takes in the beam's spreading.
Packet transmittance_to_space(Media media, const CoarseSky& sky, const Bending* bending, const Ray& ray) {
    std::vector<Segment> parts = {{ray}};
    Packet product = 1;
    if (bending != nullptr) {
        const std::optional<Bending::Image> image = bending->image_of(ray.origin, ray.direction);
        if (!image) return 0;
        cut_into_segments(*bending, {ray.origin, image->direction}, parts);
        product = static_cast<float>(image->spreading);
    } else if (sky.globe.quick_chord(ray.origin, ray.direction).descends_into(0)) {
        return 0;
    }
    for (const Segment& part : parts) {
        for (const Medium* medium : media) product *= medium->transmittance(part.ray, part.length, sky.band).value();
    }
    return product;
}

/// The mean transmittance to a disc, from chords across it at evenly spaced heights.
Packet transmittance_to_disc(Media media, const CoarseSky& sky, const Bending* bending, double altitude,
                             double mu_sun) {
    constexpr int chords = 6;
    Packet sum;
    float weights = 0;
    for (int i = 0; i < chords; ++i) {
        const double height = (2 * i + 1.0) / chords - 1;
        const auto weight = static_cast<float>(std::sqrt(1 - height * height));
        weights += weight;
        const double mu = std::clamp(mu_sun + height * sky.sun_radius * std::sqrt(1 - mu_sun * mu_sun), -1.0, 1.0);
        sum +=
            weight * transmittance_to_space(media, sky, bending, {{0, 0, altitude}, {std::sqrt(1 - mu * mu), 0, mu}});
    }
    return sum * (1 / weights);
}

}  // namespace

double peakedness(const PhaseFunction& phase) {
    constexpr double rayleigh_peak = 1.6;  // and a little more
    return 1 - std::sqrt(rayleigh_peak / std::max(4 * pi * phase.peak, rayleigh_peak));
}

Vertex aureole_about(const Vec3& sun, const AltitudeGrid& altitudes) {
    Vertex aureole;
    for (std::size_t k = 0; k < altitudes.phases().size(); ++k) {
        const PhaseFunction& phase = *altitudes.phases()[k];
        if (peakedness(phase) > 0) aureole.add_lobe(phase, sun, altitudes.scattering_depth(k));
    }
    return aureole;
}

std::string SkyConditions::fingerprint() const {
    return fmt::format("{} {} {} {} {} {} {} {}", globe.radius(), band.index, sun_angles.skipped(), sun_angles.count(),
                       albedo.lanes(), sun_radius, from_sun.lanes(), from_space.lanes());
}

CoarseSky::CoarseSky(Media media, AltitudeGrid grid, const SkyConditions& conditions, const Bending* bending)
    : SkyConditions(conditions),
      altitudes(std::move(grid)),
      sun_reach(sun_radius + (bending != nullptr ? static_cast<float>(2 * bending->from_level(0)) : 0)),
      sunlight(static_cast<std::size_t>(altitudes.rows()) * sunlight_count),
      sources(index(0, sun_angles.count())),
      means(sources.size()),
      cells(sources.size()) {
    tbb::parallel_for(0, altitudes.rows(), [&](int row) {
        const double altitude = altitudes.altitude(row);
        const double lowest = -std::sqrt(globe.excess_at(altitude)) / (globe.radius() + altitude) - sun_reach;
        // The first entry stands for all of the planet's shadow, and stays 0.
        for (int i = 1; i < sunlight_count; ++i) {
            const double mu_sun = std::max(std::lerp(lowest, 1.0, square(square(i / (sunlight_count - 1.0)))), -1.0);
            sunlight[row * sunlight_count + i] =
                eighth_root(transmittance_to_disc(media, *this, bending, altitude, mu_sun));
        }
    });
}

std::size_t CoarseSky::bytes() const {
    return altitudes.bytes() + bytes_in(sunlight) + bytes_in(sources) + bytes_in(means) + bytes_in(cells);
}

Packet CoarseSky::ground_radiance(const Vec3& point, const Vec3& sun) const {
    const auto mu_sun = static_cast<float>(dot(globe.up(point), sun));
    const Packet direct = eighth_power(sunlight_root(0, Between::at(sunlight_place(mu_sun, 0)[0], sunlight_count)));
    const Between column = Between::at(sun_angles.place(mu_sun)[0], sun_angles.count());
    const Packet diffuse = eighth_power(blend(column, [&](int i) { return means[index(0, i)].above; }));
    return albedo * (direct * from_sun * (std::max(mu_sun, 0.0F) / static_cast<float>(pi)) + diffuse);
}

}  // namespace airlight
