#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "math/constants.hpp"
#include "math/legendre.hpp"
#include "scene/presets.hpp"
#include "scene/schema.hpp"

namespace airlight {
namespace {

constexpr Range asymmetry_range{-0.9999, 0.9999};
constexpr std::size_t max_constituents = 64;
constexpr std::size_t max_legendre_terms = 4096;

/// Whether a Legendre series is a density. Coefficients printed to a few digits leave dips that are too small to
/// matter.
bool is_nowhere_negative(const std::vector<double>& coefficients) {
    const int steps = 8 * static_cast<int>(coefficients.size());
    for (int i = 0; i <= steps; ++i) {
        if (legendre_series(coefficients, std::cos(pi * i / steps)) < -1e-5 * coefficients.front()) return false;
    }
    return true;
}

void declare_legendre(Keys& keys, std::vector<double>& beta) {
    keys.series(
        {{"coefficients", "βₗ of Σ βₗ Pₗ(cos θ), from l = 0. β₁ / β₀ is 3g, so a moment χₗ goes in as (2l + 1) χₗ."},
         {-1e12, 1e12}},
        beta);
    const bool usable = !beta.empty() && beta.front() > 0 && beta.size() <= max_legendre_terms;
    keys.require(usable, "coefficients",
                 fmt::format("must start with a positive number, and have {} terms at most", max_legendre_terms));
    keys.require(!usable || is_nowhere_negative(beta), "coefficients",
                 "sum to a negative value at some angle. Give more terms, or a table");
}

void declare_phase_table(Keys& keys, Curve& table) {
    keys.curve({{"angles_deg", "Scattering angles from 0 (forward) to 180."}, {0, 180}},
               {{"values", "At any scale, joined by lines in the angle's cosine."}, {0, 1e30}}, table);
    keys.require(!table.x.empty() && table.x.front() == 0 && table.x.back() == 180, "angles_deg",
                 "must run from 0 to 180");
    const auto same_cosine = [](double a, double b) { return std::cos(radians(a)) <= std::cos(radians(b)); };
    keys.require(std::adjacent_find(table.x.begin(), table.x.end(), same_cosine) == table.x.end(), "angles_deg",
                 "has two angles too close to tell apart");
    keys.require(std::any_of(table.y.begin(), table.y.end(), [](double y) { return y > 0; }), "values", "are all zero");
}

/// Blasi, Le Saëc and Schlick (1993). The fit to g is Pharr and Humphreys's.
void declare_schlick(Keys& keys, double& k) {
    const auto fitted = [](double g) { return 1.55 * g - 0.55 * g * g * g; };
    keys.number({"k", "Of (1 − k²) / (4π (1 − k cos θ)²). Above 0 scatters forward.", "that of g = 0.8"}, k,
                fitted(0.8), asymmetry_range);
    keys.shorthand([&] {
        double g = 0;
        keys.number({"g", "In place of k, which is then 1.55 g − 0.55 g³.", "none"}, g, 0, {-0.937, 0.937});
        if (keys.replaces("g", "k")) k = fitted(g);
    });
}

void declare_density(Keys& keys, Density& density) {
    using Type = Density::Type;
    keys.choice({"type", "The shape of the profile."}, density.type, {"exponential", "tent", "constant", "table"});
    keys.when(density.type == Type::exponential, "type is exponential", [&] {
        keys.number({"scale_height_km", "The density is exp(−altitude / this)."}, density.scale_height_km, 8,
                    length_range_km);
    });
    keys.when(density.type == Type::tent, "type is tent", [&] {
        keys.number({"center_km", "The altitude at which the density is 1."}, density.center_km, 25, {-1e9, 1e9});
        keys.number({"half_width_km", "How far from there it falls to 0."}, density.half_width_km, 15, length_range_km);
    });
    keys.when(density.type == Type::table, "type is table", [&] {
        keys.curve({{"altitudes_km", "The density is 0 below the first and above the last."}, {-1e9, 1e9}},
                   {{"values", "Densities, joined by lines."}, {0, 1e6}}, density.table);
    });
}

void declare_constituent(Keys& keys, Constituent& constituent) {
    keys.text({"name", "Lets `--set` pick it out."}, constituent.name, "");
    keys.spectrum({"scattering_per_km", "Where the density is 1."}, constituent.scattering_per_km, constant_spectrum(0),
                  coefficient_range_per_km);
    declare_per_metre(keys, "scattering_per_m", "scattering_per_km", constituent.scattering_per_km);
    keys.spectrum({"absorption_per_km", "Where the density is 1."}, constituent.absorption_per_km, constant_spectrum(0),
                  coefficient_range_per_km);
    declare_per_metre(keys, "absorption_per_m", "absorption_per_km", constituent.absorption_per_km);
    keys.table({"phase", "Where scattered light goes. It integrates to 1 over the sphere."},
               [&] { declare_phase(keys, constituent.phase, Phase::Type::rayleigh); });
    keys.table({"density", "By altitude."}, [&] { declare_density(keys, constituent.density); });
}

}  // namespace

void declare_phase(Keys& keys, Phase& phase, Phase::Type fallback) {
    using Type = Phase::Type;
    keys.choice({"type", "The function."}, phase.type,
                {"rayleigh", "isotropic", "henyey_greenstein", "cornette_shanks", "double_henyey_greenstein", "table",
                 "legendre", "schlick"},
                fallback);
    keys.when(phase.type == Type::rayleigh, "type is rayleigh", [&] {
        keys.number({"depolarisation", "The depolarisation factor. Air's is about 0.03."}, phase.depolarisation, 0,
                    unit_range);
    });
    const bool two_lobes = phase.type == Type::double_henyey_greenstein;
    keys.when(phase.type == Type::henyey_greenstein || phase.type == Type::cornette_shanks || two_lobes,
              "type is henyey_greenstein, cornette_shanks or double_henyey_greenstein", [&] {
                  keys.number({"g", "The asymmetry. Above 0 scatters forward."}, phase.g, 0.8, asymmetry_range);
              });
    keys.when(two_lobes, "type is double_henyey_greenstein", [&] {
        keys.number({"g2", "The asymmetry of the second lobe."}, phase.g2, -0.3, asymmetry_range);
        keys.number({"weight", "The first lobe's share."}, phase.weight, 0.9, unit_range);
    });
    keys.when(phase.type == Type::schlick, "type is schlick", [&] { declare_schlick(keys, phase.k); });
    keys.when(phase.type == Type::table, "type is table", [&] { declare_phase_table(keys, phase.table); });
    keys.when(phase.type == Type::legendre, "type is legendre", [&] { declare_legendre(keys, phase.coefficients); });
}

void declare_fog(Keys& keys, Fog& fog) {
    keys.spectrum({"extinction_per_km", "At base_m. 0 is no fog."}, fog.extinction_per_km, constant_spectrum(0),
                  coefficient_range_per_km);
    declare_per_metre(keys, "extinction_per_m", "extinction_per_km", fog.extinction_per_km);
    keys.spectrum({"albedo", "The share of that which is scattering."}, fog.albedo, constant_spectrum(0.9), unit_range);
    keys.number({"base_m", "The extinction is times exp(−(z − base_m) / scale_height_m)."}, fog.base_m, 0, {-1e7, 1e7});
    keys.number({"scale_height_m", "In that formula, z is flat, and does not follow the planet's curve."},
                fog.scale_height_m, 30, {1e-3, 1e15});
    keys.number({"top_m", "The z at which the fog ends."}, fog.top_m, 200, {-1e7, 1e7});
    keys.number({"radius_km", "About the camera's x and y."}, fog.radius_km, 0.5, {1e-6, 1e4});
    keys.table({"phase", "Where scattered light goes."},
               [&] { declare_phase(keys, fog.phase, Phase::Type::henyey_greenstein); });
}

void declare_atmosphere(Keys& keys, Atmosphere& atmosphere) {
    keys.word({"preset", "Gives the constituents, and may change other defaults."}, atmosphere.preset, preset_names());
    keys.number({"height_km", "The altitude of its top."}, atmosphere.height_km, 100, {1e-6, 1e9});
    keys.list({"constituent", "A gas or an aerosol. Any that are listed replace the preset's."},
              atmosphere.constituents, max_constituents,
              [&](Constituent& constituent, std::size_t) { declare_constituent(keys, constituent); });
    keys.shorthand([&] { declare_haze(keys, atmosphere); });
}

}  // namespace airlight
