#include "particles/spheres.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include "airlight/error.hpp"
#include "files/result_cache.hpp"
#include "math/constants.hpp"
#include "math/interpolation.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight {
namespace {

constexpr double largest_size_parameter = 12000;
/// Sizes that matter less than this, beside the one that matters most, are left out.
constexpr double least_weight = 1e-5;
/// In the size parameter. The resonances of a clear sphere are far narrower than their spacing of about 0.8.
constexpr double wanted_size_step = 0.01;

/// The spheres at one wavelength.
struct Population {
    Population(const Spheres& spheres, double wavelength_nm)
        : is_gamma(spheres.distribution == Spheres::Distribution::gamma),
          x(2000 * pi * spheres.effective_radius_um / wavelength_nm),
          variance(spheres.effective_variance),
          m(property_at(spheres.refractive_index, wavelength_nm),
            property_at(spheres.absorption_index, wavelength_nm)) {
        if (std::abs(m - 1.0) < 1e-6) throw Error("spheres with a refractive index of 1 scatter nothing");
        if (bounds()[1] <= largest_size_parameter) return;
        throw Error(fmt::format(
            "spheres with an effective radius of {} µm and a variance of {} reach a size parameter of {:.0f} at {} nm, "
            "and {} is the most",
            spheres.effective_radius_um, variance, bounds()[1], wavelength_nm, largest_size_parameter));
    }

    /// The logarithm of the area in each unit of u = ln(r / the effective radius), up to a constant.
    double log_area(double u) const {
        const double spread = std::log1p(variance);
        return is_gamma ? (u - std::expm1(u)) / variance : -square(u + spread / 2) / (2 * spread);
    }

    /// Small spheres scatter as x⁴ for their area, and large ones have a forward peak that grows faster than it.
    std::array<double, 2> bounds() const {
        if (variance < 1e-10) return {x, x};
        const auto importance = [&](double u) {
            return log_area(u) + (std::log(x) + u < 0 ? 4 : 1) * (std::log(x) + u);
        };
        const auto end = [&](double step, auto weight) {
            double u = 0;
            for (double most = weight(0); weight(u) > most + std::log(least_weight); u += step)
                most = std::max(most, weight(u));
            return x * std::exp(u);
        };
        const double step = std::sqrt(variance) / 16;
        return {end(-step, [&](double u) { return log_area(u); }), end(step, importance)};
    }

    /// They are even in the root of the radius. `most_terms` bounds the work, over all of their series.
    std::vector<SizeSample> sizes(double most_terms) const {
        const auto [low, high] = bounds();
        if (low == high) return {{x, 1}};
        const int count =
            static_cast<int>(std::max(std::min((high - low) / wanted_size_step, most_terms / high), 300.0));
        std::vector<SizeSample> all;
        double total = 0;
        for (int i = 0; i < count; ++i) {
            const double root = std::lerp(std::sqrt(low), std::sqrt(high), (i + 0.5) / count);
            all.push_back({root * root, std::exp(log_area(std::log(root * root / x))) / root});
            total += all.back().weight;
        }
        for (SizeSample& size : all) size.weight /= total;
        return all;
    }

    /// Rings about the poles are 1 / x wide, and fade outward as the sizes spread. Bows are x^(−2/3) wide.
    std::vector<double> angles_deg() const {
        const double widest = std::min(radians(0.5), 0.05 / std::cbrt(x * x));
        std::vector<double> all;
        for (double angle = 0; angle < pi / 2 - widest / 2;) {
            all.push_back(angle / radians(1));
            angle += std::min(widest, 0.02 / (x * (1 + 2 * variance)) * (1 + variance * square(x * angle / 2.2)));
        }
        std::erase_if(all, [](double angle) { return angle >= 90; });
        const std::vector<double> forward = all;
        all.push_back(90);
        for (auto angle = forward.rbegin(); angle != forward.rend(); ++angle) all.push_back(180 - *angle);
        return all;
    }

    std::string name() const { return fmt::format("{} {} {} {} {}", is_gamma, x, variance, m.real(), m.imag()); }

    bool is_gamma;
    double x;  ///< The size parameter of the effective radius
    double variance;
    std::complex<double> m;
};

}  // namespace

double property_at(const Spectrum& spectrum, double wavelength_nm) {
    if (spectrum.form != Spectrum::Form::rgb) return spectral_value(spectrum, Quantity::coefficient, wavelength_nm);
    const std::array<double, 3> rgb = spectrum.rgb.value_or(std::array<double, 3>{});
    return interpolate(std::array{rgb_wavelengths_nm[2], rgb_wavelengths_nm[1], rgb_wavelengths_nm[0]},
                       std::array{rgb[2], rgb[1], rgb[0]}, wavelength_nm);
}

double mean_area_um2(const Spheres& spheres) {
    const double v = spheres.effective_variance;
    const bool is_gamma = spheres.distribution == Spheres::Distribution::gamma;
    return pi * square(spheres.effective_radius_um) * (is_gamma ? (1 - v) * (1 - 2 * v) : std::pow(1 + v, -3));
}

Efficiencies mean_efficiencies(const Spheres& spheres, double wavelength_nm) {
    const Population population(spheres, wavelength_nm);
    const std::vector<double> kept = cached_result("mie efficiencies 1: " + population.name(), [&] {
        const std::vector<SizeSample> sizes = population.sizes(3e5);
        std::vector<Efficiencies> each(sizes.size());
        tbb::parallel_for(std::size_t{0}, sizes.size(),
                          [&](std::size_t i) { each[i] = MieSeries(sizes[i].x, population.m).efficiencies(); });
        std::vector<double> sums(2);
        for (std::size_t i = 0; i < sizes.size(); ++i) {
            sums[0] += sizes[i].weight * each[i].extinction;
            sums[1] += sizes[i].weight * each[i].scattering;
        }
        return sums;
    });
    return {population.m.imag() > 0 ? std::max(kept.at(0), kept.at(1)) : kept.at(1), kept.at(1)};
}

SphereTable sphere_table(const Spheres& spheres, double wavelength_nm) {
    const Population population(spheres, wavelength_nm);
    const std::vector<double> kept = cached_result("mie matrix 2: " + population.name(), [&] {
        const std::vector<double> angles = population.angles_deg();
        const std::vector<SphereMatrix> matrices = phase_matrix(population.sizes(4e6), population.m, angles);
        std::vector<double> rows;
        for (std::size_t i = 0; i < angles.size(); ++i)
            rows.insert(rows.end(), {angles[i], matrices[i].p11, matrices[i].p12, matrices[i].p33, matrices[i].p34});
        return rows;
    });
    SphereTable table;
    for (std::size_t i = 0; i + 4 < kept.size(); i += 5) {
        table.angles_deg.push_back(kept[i]);
        table.matrices.push_back({kept[i + 1], kept[i + 2], kept[i + 3], kept[i + 4]});
    }
    return table;
}

}  // namespace airlight
