#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/ranges.h>

#include "airlight/error.hpp"
#include "math/constants.hpp"
#include "math/legendre.hpp"
#include "particles/phase_by_wavelength.hpp"
#include "particles/phase_formula.hpp"
#include "scene/schema/limits.hpp"
#include "scene/schema/schema.hpp"

namespace airlight {
namespace {

constexpr Range asymmetry_range{-0.9999, 0.9999};
constexpr Range phase_wavelength_range{1, 1e6};
constexpr std::size_t most_phase_tables = 256;

/// The words for the values of `Phase::Type` in their order, and then the formulas' names.
std::vector<std::string_view> type_words() {
    std::vector<std::string_view> words = {"rayleigh",
                                           "isotropic",
                                           "henyey_greenstein",
                                           "cornette_shanks",
                                           "double_henyey_greenstein",
                                           "table",
                                           "legendre",
                                           "schlick",
                                           "mie"};
    for (const PhaseFormula& formula : phase_formulas()) words.push_back(formula.name);
    return words;
}

void set_type(Phase& phase, const std::vector<std::string_view>& words, std::size_t index) {
    phase.type = std::min(static_cast<Phase::Type>(index), Phase::Type::formula);
    phase.formula = phase.type == Phase::Type::formula ? words.at(index) : "";
}

void declare_type(Keys& keys, Phase& phase, Phase::Type fallback) {
    const std::vector<std::string_view> words = type_words();
    auto index = static_cast<std::size_t>(phase.type);
    if (phase.type == Phase::Type::formula) index += &formula_of(phase) - phase_formulas().data();
    keys.choice({"type", "The function."}, index, words, static_cast<std::size_t>(fallback));
    set_type(phase, words, index);
}

std::vector<std::string_view> types_with_asymmetry() {
    const std::vector<std::string_view> words = type_words();
    std::vector<std::string_view> chosen;
    for (std::size_t i = 0; i < words.size(); ++i) {
        Phase phase;
        set_type(phase, words, i);
        if (has_asymmetry(phase)) chosen.push_back(words[i]);
    }
    return chosen;
}

void declare_legendre(Keys& keys, std::vector<double>& beta) {
    keys.series(
        {{"coefficients", "βₗ of Σ βₗ Pₗ(cos θ), from l = 0. β₁ / β₀ is 3g, so a moment χₗ goes in as (2l + 1) χₗ."},
         {-1e12, 1e12}},
        beta);
    const bool usable = !beta.empty() && beta.front() > 0 && beta.size() <= most_legendre_terms;
    keys.require(usable, "coefficients",
                 fmt::format("must start with a positive number, and have {} terms at most", most_legendre_terms));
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

/// Tables that each have angles of their own are put on all of those angles, which changes none of them.
void declare_tables_one_by_one(Keys& keys, Phase& phase) {
    std::vector<std::pair<double, Curve>> tables;
    keys.list({"by_wavelength", "Or a table for each wavelength, with angles of its own."}, tables, most_phase_tables,
              [&](std::pair<double, Curve>& one, std::size_t) {
                  keys.number({"wavelength_nm", "Between these, the functions are blended."}, one.first, 550,
                              phase_wavelength_range);
                  declare_phase_table(keys, one.second);
              });
    std::ranges::sort(tables, {}, &std::pair<double, Curve>::first);
    std::set<double> angles;
    for (const auto& one : tables) angles.insert(one.second.x.begin(), one.second.x.end());
    if (tables.empty()) return;
    phase.table = {{angles.begin(), angles.end()}};
    for (const auto& one : tables) {
        phase.wavelengths_nm.push_back(one.first);
        for (const double angle : angles) phase.table.y.push_back(value_at_angle(one.second, angle));
    }
}

void declare_phase_tables(Keys& keys, Phase& phase) {
    keys.number_list({"wavelengths_nm", "If any are given, `values` has one run over the angles for each of them."},
                     phase.wavelengths_nm, phase_wavelength_range);
    const bool one_by_one = keys.has("by_wavelength");
    keys.require(!one_by_one || phase.wavelengths_nm.empty(), "by_wavelength", "cannot go with wavelengths_nm");
    keys.shorthand([&] { declare_tables_one_by_one(keys, phase); });
    if (phase.wavelengths_nm.empty()) return declare_phase_table(keys, phase.table);
    if (!one_by_one) {
        keys.number_list({"angles_deg"}, phase.table.x, {0, 180});
        keys.number_list({"values"}, phase.table.y, {0, 1e30});
    }
    const auto ascends = [](const std::vector<double>& list) {
        return std::ranges::adjacent_find(list, std::greater_equal()) == list.end();
    };
    const auto& [angles, values] = phase.table;
    keys.require(ascends(phase.wavelengths_nm), one_by_one ? "by_wavelength" : "wavelengths_nm",
                 "must have each wavelength once, in order");
    keys.require(ascends(angles) && !angles.empty() && angles.front() == 0 && angles.back() == 180, "angles_deg",
                 "must rise from 0 to 180");
    keys.require(values.size() == angles.size() * phase.wavelengths_nm.size(), "values",
                 "must be one for each angle at each wavelength");
    for (auto run = values.begin(); run != values.end(); run += std::ssize(angles))
        keys.require(*std::max_element(run, run + std::ssize(angles)) > 0, "values", "are all zero at some wavelength");
}

void declare_asymmetry(Keys& keys, Phase& phase) {
    Spectrum g = phase.g_by_wavelength.value_or(constant_spectrum(phase.g));
    keys.spectrum({"g", "The asymmetry. Above 0 scatters forward."}, g, constant_spectrum(0.8), asymmetry_range);
    phase.g_by_wavelength = g.form == Spectrum::Form::constant ? std::nullopt : std::optional(g);
    phase.g = property_at(g, rgb_wavelengths_nm[1]);
}

void declare_spheres(Keys& keys, Spheres& spheres) {
    keys.choice({"distribution", "Of the spheres' sizes."}, spheres.distribution, {"gamma", "lognormal"});
    keys.number({"effective_radius_um", "Their mean radius, weighted by area."}, spheres.effective_radius_um, 10,
                {1e-5, 1000});
    keys.number({"effective_variance", "The variance of that, over its square. 0 is one size."},
                spheres.effective_variance, 0.1, {0, 2});
    keys.require(spheres.distribution != Spheres::Distribution::gamma || spheres.effective_variance < 0.5,
                 "effective_variance", "must be under 0.5 for the gamma distribution");
    keys.spectrum({"refractive_index", "Of the spheres, against the air."}, spheres.refractive_index,
                  constant_spectrum(1.33), {0.1, 10});
    keys.spectrum({"absorption_index", "Its imaginary part."}, spheres.absorption_index, constant_spectrum(0), {0, 10});
}

/// As tables from 280 to 2500 nm, whose rows are closest in the visible.
SphereCoefficients coefficients_of(const Spheres& spheres, double per_cm3) {
    const double per_km = per_cm3 * mean_area_um2(spheres) * 1e-3;
    const Spectrum empty{.form = Spectrum::Form::table, .value = 1};
    SphereCoefficients all{empty, empty, empty, empty};
    for (int nm = 280; nm <= 2500; nm += nm < 860 ? 10 : 20) {
        const Efficiencies found = mean_efficiencies(spheres, nm);
        const auto add = [&](Spectrum& spectrum, double value) {
            spectrum.table.x.push_back(nm);
            spectrum.table.y.push_back(value);
        };
        add(all.extinction_per_km, per_km * found.extinction);
        add(all.scattering_per_km, per_km * found.scattering);
        add(all.absorption_per_km, per_km * (found.extinction - found.scattering));
        add(all.albedo, found.extinction > 0 ? found.scattering / found.extinction : 1);
    }
    return all;
}

}  // namespace

void declare_phase(Keys& keys, Phase& phase, Phase::Type fallback) {
    using Type = Phase::Type;
    declare_type(keys, phase, fallback);
    keys.when(phase.type == Type::rayleigh, "type is rayleigh", [&] {
        keys.number({"depolarisation", "The depolarisation factor. Air's is about 0.03."}, phase.depolarisation, 0,
                    unit_range);
    });
    keys.when(has_asymmetry(phase), fmt::format("type is one of {}", fmt::join(types_with_asymmetry(), ", ")),
              [&] { declare_asymmetry(keys, phase); });
    keys.when(phase.type == Type::double_henyey_greenstein, "type is double_henyey_greenstein", [&] {
        keys.number({"g2", "The asymmetry of the second lobe."}, phase.g2, -0.3, asymmetry_range);
        keys.number({"weight", "The first lobe's share."}, phase.weight, 0.9, unit_range);
    });
    keys.when(phase.type == Type::schlick, "type is schlick", [&] { declare_schlick(keys, phase.k); });
    keys.when(phase.type == Type::table, "type is table", [&] { declare_phase_tables(keys, phase); });
    keys.when(phase.type == Type::mie, "type is mie", [&] { declare_spheres(keys, phase.spheres); });
    keys.when(phase.type == Type::legendre, "type is legendre", [&] { declare_legendre(keys, phase.coefficients); });
    for (const PhaseFormula& formula : phase_formulas()) {
        keys.when(phase.formula == formula.name, fmt::format("type is {}", formula.name), [&] {
            for (const auto& [name, description, usual, low, high] : formula.parameters)
                keys.number({name, description}, phase.parameters[std::string(name)], usual, {low, high});
        });
    }
}

std::optional<SphereCoefficients> declare_sphere_count(Keys& keys, const Phase& phase,
                                                       std::initializer_list<std::string_view> replaced) {
    double per_cm3 = 0;
    keys.shorthand([&] {
        keys.number(
            {"spheres_per_cm3",
             "With a `mie` phase function: how many there are where the density is 1, in place of the coefficients.",
             "none"},
            per_cm3, 0, {0, 1e12});
    });
    if (!keys.has("spheres_per_cm3")) return std::nullopt;
    keys.require(phase.type == Phase::Type::mie, "spheres_per_cm3", "needs a phase function of the type mie");
    for (const std::string_view name : replaced) {
        if (!keys.replaces("spheres_per_cm3", name)) return std::nullopt;
    }
    try {
        SphereCoefficients found = coefficients_of(phase.spheres, per_cm3);
        if (std::ranges::max(found.extinction_per_km.table.y) > coefficient_range_per_km.high)
            throw Error("the medium would be too thick");
        return found;
    } catch (const Error& error) {
        keys.require(false, "spheres_per_cm3", fmt::format("cannot be used: {}", error.what()));
        return std::nullopt;
    }
}

}  // namespace airlight
