#include "support/earth.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "math/constants.hpp"
#include "support/chi_square.hpp"

namespace airlight::test::earth {
namespace {

constexpr std::array air = {5.802e-6, 13.558e-6, 33.1e-6};
constexpr std::array ozone = {0.650e-6, 1.881e-6, 0.085e-6};
constexpr double aerosol_scattering = 3.996e-6;
constexpr double aerosol_extinction = 4.44e-6;
constexpr Vec3 centre{0, 0, -radius};

/// Where the ray's line enters and leaves the sphere at an altitude. Both are its lowest point if it misses.
std::array<double, 2> crossings(const Ray& ray, double altitude) {
    const double lowest = -dot(ray.origin - centre, ray.direction);
    const double half = std::sqrt(std::max(square(radius + altitude) - square(length(ray.at(lowest) - centre)), 0.0));
    return {lowest - half, lowest + half};
}

/// Cuts the ray wherever the integrand has a kink, and often enough that each piece is smooth.
double integrate_along(const Ray& ray, double distance, int intervals, const std::function<double(double)>& f) {
    const double from = std::max(crossings(ray, height)[0], 0.0);
    const double to = std::max(std::min(crossings(ray, height)[1], distance), from);
    std::vector<double> cuts = {from, to};
    for (const double km : {0, 2, 5, 10, 25, 40, 60, 80}) {
        for (const double t : crossings(ray, 1000 * km)) cuts.push_back(std::clamp(t, from, to));
    }
    std::sort(cuts.begin(), cuts.end());
    double sum = 0;
    for (std::size_t i = 1; i < cuts.size(); ++i)
        sum += cuts[i] > cuts[i - 1] ? simpson(f, cuts[i - 1], cuts[i], intervals) : 0;
    return sum;
}

double ground_distance(const Ray& ray) {
    const std::array<double, 2> t = crossings(ray, 0);
    return t[1] > t[0] && t[0] + t[1] > 0 ? t[0] : infinity;
}

}  // namespace

double optical_depth(const Ray& ray, double distance, std::size_t channel) {
    return integrate_along(ray, distance, 16, [&](double t) {
        const double h = length(ray.at(t) - centre) - radius;
        return air.at(channel) * std::exp(-h / 8000) + aerosol_extinction * std::exp(-h / 1200) +
               ozone.at(channel) * std::max(1 - std::abs(h - 25000) / 15000, 0.0);
    });
}

double single_scattering(const Ray& ray, const Vec3& sun, std::size_t channel) {
    const double cosine = dot(ray.direction, sun);
    const double rayleigh = 3 / (16 * pi) * (1 + cosine * cosine);
    const double mie = 0.36 / (4 * pi * std::pow(1.64 - 1.6 * cosine, 1.5));
    return integrate_along(ray, ground_distance(ray), 32, [&](double t) {
        const Ray to_sun{ray.at(t), sun};
        if (ground_distance(to_sun) < infinity) return 0.0;
        const double h = length(to_sun.origin - centre) - radius;
        return (air.at(channel) * std::exp(-h / 8000) * rayleigh + aerosol_scattering * std::exp(-h / 1200) * mie) *
               std::exp(-optical_depth(ray, t, channel) - optical_depth(to_sun, infinity, channel));
    });
}

}  // namespace airlight::test::earth
