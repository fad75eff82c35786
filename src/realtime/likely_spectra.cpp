#include "realtime/likely_spectra.hpp"

#include <algorithm>

#include "math/interpolation.hpp"
#include "particles/phase_by_wavelength.hpp"
#include "realtime/air_formulas.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

/// A third of the rings are below the horizon, and they crowd toward it from both sides.
constexpr int sky_rings = 12;
constexpr int sky_azimuths = 4;
constexpr int view_steps = 20;
constexpr int sun_steps = 12;

}  // namespace

Sampled sampled(const Spectrum& spectrum, Quantity quantity, const std::vector<double>& wavelengths_nm) {
    Sampled values(wavelengths_nm.size());
    for (std::size_t i = 0; i < values.size(); ++i) values[i] = spectral_value(spectrum, quantity, wavelengths_nm[i]);
    return values;
}

RoughSky::RoughSky(const Scene& scene, std::vector<double> wavelengths_nm, Sampled albedo)
    : scene_(scene), wavelengths_nm_(std::move(wavelengths_nm)), albedo_(std::move(albedo)) {
    for (const Constituent& one : scene.atmosphere.constituents) {
        const Sampled scattering = sampled(one.scattering_per_km, Quantity::coefficient, wavelengths_nm_);
        media_.push_back({scattering,
                          scattering + sampled(one.absorption_per_km, Quantity::coefficient, wavelengths_nm_),
                          phase_by_angle(phase_at_wavelength(one.phase, wavelengths_nm_.back())), one.density});
    }
}

Sampled RoughSky::sunlight_at(double radius, double sun_cosine) const {
    const double ground = scene_.planet.radius_km;
    Sampled depth(wavelengths_nm_.size());
    if (sun_cosine < -std::sqrt(std::max(1 - square(ground / radius), 0.0))) return depth;
    const shader::Viewer viewer{static_cast<float>(std::max(radius - ground, 0.0)), static_cast<float>(sun_cosine)};
    for (const Medium& one : media_)
        depth += one.extinction * column_toward_sun(one.density, scene_, viewer, sun_steps);
    return std::exp(-depth);
}

/// Distances are counted from the ray's point nearest to the planet's centre, and steps crowd about its lowest one.
RoughSky::Gathered RoughSky::gather(double radius, double sun_cosine, double zenith, double azimuth,
                                    bool sunlit) const {
    const double ground = scene_.planet.radius_km;
    const double nu =
        std::cos(zenith) * sun_cosine + std::sin(zenith) * std::sqrt(1 - square(sun_cosine)) * std::cos(azimuth);
    const double eye = radius * std::cos(zenith);
    const double miss = radius * std::sin(zenith);
    const double top = std::sqrt(std::max(square(ground + scene_.atmosphere.height_km) - miss * miss, 0.0));
    const bool grounded = eye < 0 && miss < ground;
    const double begin = std::clamp(eye, -top, top);
    const double end = std::max(grounded ? -std::sqrt(ground * ground - miss * miss) : top, begin);
    const double lowest = std::clamp(0.0, begin, end);
    const auto distance_at = [&](int i) {
        const double root = std::lerp(-std::sqrt(lowest - begin), std::sqrt(end - lowest), 1.0 * i / view_steps);
        return lowest + root * std::abs(root);
    };
    const auto sun_cosine_at = [&](double t) { return (radius * sun_cosine + (t - eye) * nu) / std::hypot(miss, t); };

    const Sampled none(wavelengths_nm_.size());
    Gathered sum{none, none, none + 1.0};
    for (int i = 0; i < view_steps; ++i) {
        const double t = (distance_at(i) + distance_at(i + 1)) / 2;
        Sampled phased = none;
        Sampled scattering = none;
        Sampled depth = none + 1e-9;
        for (const Medium& one : media_) {
            const double column =
                density_at(one.density, std::hypot(miss, t) - ground) * (distance_at(i + 1) - distance_at(i));
            phased += column * interpolate(one.phase.x, one.phase.y, std::acos(std::clamp(nu, -1.0, 1.0)) * 180 / pi) *
                      one.scattering;
            scattering += column * one.scattering;
            depth += column * one.extinction;
        }
        const Sampled passed = std::exp(-depth);
        const Sampled weight = sum.escaped * (1.0 - passed) / depth;
        if (sunlit) sum.direct += weight * phased * sunlight_at(std::hypot(miss, t), sun_cosine_at(t));
        sum.scattered += weight * scattering;
        sum.escaped *= passed;
    }
    if (!grounded) return sum;
    if (sunlit)
        sum.direct +=
            sum.escaped * albedo_ * sunlight_at(ground, sun_cosine_at(end)) * (std::max(sun_cosine_at(end), 0.0) / pi);
    sum.scattered += sum.escaped * albedo_;
    sum.escaped = 0;
    return sum;
}

/// Diffuse light is Hillaire's estimate. Low down it is that at the viewer. From high up each ray ends in other air,
/// and what it sees there stands for it.
LikelySpectra RoughSky::all_round(const Vec3& eye, const Vec3& sun, bool sunlit) const {
    const double ground = scene_.planet.radius_km;
    const double top = ground + scene_.atmosphere.height_km;
    const Vec3 from_centre = (1 / metres_per_km) * eye + Vec3{0, 0, ground};
    const double radius = std::max(length(from_centre), ground * (1 + 1e-12));
    const double sun_cosine = std::clamp(dot(from_centre, sun) / radius, -1.0, 1.0);
    const double height = std::min((radius - ground) / (top - ground), 1.0);
    const double horizon = pi - std::asin(ground / radius);
    const double highest = height * (pi - std::asin(std::min(top / radius, 1.0)));
    const auto zenith_at = [&](double ring) {
        const double unit = 3 * ring / sky_rings - 1;
        return unit < 0 ? std::lerp(horizon, pi, unit * unit) : std::lerp(horizon, highest, unit * unit / 4);
    };

    std::vector<Gathered> rays;
    Sampled first(wavelengths_nm_.size());
    Sampled returned(wavelengths_nm_.size());
    for (int ring = 0; ring < sky_rings; ++ring) {
        const double share = (std::cos(zenith_at(ring + 1)) - std::cos(zenith_at(ring))) / (2 * sky_azimuths);
        for (int i = 0; i < sky_azimuths; ++i) {
            const Gathered& ray = rays.emplace_back(
                gather(radius, sun_cosine, zenith_at(ring + 0.5), pi * (i + 0.5) / sky_azimuths, sunlit));
            first += share * (sunlit ? ray.direct : ray.escaped);
            returned += 0.99 * share * ray.scattered;
        }
    }
    LikelySpectra spectra{.sunlight = sunlit ? sunlight_at(radius, sun_cosine) : Sampled(first.size())};
    for (const Gathered& ray : rays) {
        const Sampled& own = sunlit ? ray.direct : ray.escaped;
        const Sampled there = (sunlit ? own : Sampled(1.0, own.size())) / (2.0 - ray.scattered);
        spectra.sky.emplace_back(own + ray.scattered * ((1 - height) * first / (1.0 - returned) + height * there));
    }
    for (const Clouds* layer : cloud_layers(scene_)) {
        if (sunlit)
            spectra.sunlight_on_clouds.push_back(
                sunlight_at(ground + layer->bottom_km + layer->thickness_km, sun_cosine));
    }
    return spectra;
}

LikelySpectra RoughSky::under_sun(const Vec3& eye, const Vec3& sun) const { return all_round(eye, sun, true); }

LikelySpectra RoughSky::under_environment(const Vec3& eye) const { return all_round(eye, {0, 0, 1}, false); }

}  // namespace airlight
