#include <algorithm>

#include <fmt/format.h>

#include "diagnosis/hypotheses/hypotheses.hpp"
#include "math/constants.hpp"
#include "particles/phase_formula.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

/// A coefficient or a length that is nearer than this to the scene's is not named.
constexpr double least_factor = 1.08;

std::string likely_unit(double factor) {
    return is_about(factor, 1e3) || is_about(factor, 1e-3) ? " Are metres taken for kilometres, or the other way round?"
                                                           : "";
}

class ConstituentHypotheses {
public:
    ConstituentHypotheses(Hypotheses& all, const std::vector<Constituent>& constituents, std::size_t index)
        : all_(all), own_(constituents[index]), index_(index) {
        const bool named = !own_.name.empty() && own_.name.find_first_of(".[]=") == std::string::npos &&
                           std::ranges::count(constituents, own_.name, &Constituent::name) == 1;
        path_ = fmt::format("atmosphere.constituent.{}.", named ? own_.name : std::to_string(index));
        name_ = named ? "the " + own_.name : fmt::format("constituent {}", index);
    }

    void add_all() {
        const bool scatters = !is_zero(own_.scattering_per_km);
        const bool absorbs = !is_zero(own_.absorption_per_km);
        if (!scatters && !absorbs) return;
        add_absence(scatters);
        if (scatters) add_coefficient(scattering, false);
        if (absorbs) add_coefficient(absorption, false);
        if (scatters && absorbs) {
            add_coefficient(scattering, true);
            add_swap();
        }
        if (scatters && own_.scattering_per_km.form == Spectrum::Form::rgb) add_colour();
        if (scatters) add_phase_keys();
        if (scatters) add_phase_changes();
        if (own_.density.type == Density::Type::exponential)
            add_length("scale_height_km", "scale height", &Density::scale_height_km, {0.1, 2000});
        if (own_.density.type == Density::Type::tent) {
            add_length("center_km", "peak altitude", &Density::center_km, {0.3, 1.8});
            add_length("half_width_km", "half width", &Density::half_width_km, {0.33, 5});
        }
    }

private:
    struct Coefficient {
        const char* word;
        Spectrum Constituent::*member;
    };
    static constexpr Coefficient scattering{"scattering", &Constituent::scattering_per_km};
    static constexpr Coefficient absorption{"absorption", &Constituent::absorption_per_km};

    /// Another view's scene may lack it.
    template <class Change>
    auto changing(const Change& change) const {
        return [=, index = index_, name = own_.name](Theory& theory, const Values& at) {
            std::vector<Constituent>& all = theory.scene.atmosphere.constituents;
            if (index < all.size() && all[index].name == name) change(all[index], at);
        };
    }

    /// `changes` names what it decides, besides its key.
    template <class Change>
    Hypothesis& add(Hypothesis made, const Change& change, const std::string& key,
                    std::initializer_list<const char*> changes = {}) {
        made.cause = "key";
        made.kind = Cause::Kind::bug;
        made.key = path_ + key;
        made.tier = Hypothesis::Tier::key;
        made.cost = cost_of_key * (made.ranges.empty() ? 0.7 : made.ranges.size() == 1 ? 1 : 2);
        made.apply = changing(change);
        made.excludes = {made.key};
        for (const char* other : changes) made.excludes.push_back(path_ + other);
        return all_.emplace_back(std::move(made));
    }

    void add_absence(bool scatters) {
        const Coefficient main = scatters ? scattering : absorption;
        Hypothesis made;
        made.describe = [*this, main](const Values&, Cause& named) {
            named.expected = value_of(own_.*main.member, Quantity::coefficient);
            named.found = 0.0;
            named.text = fmt::format("The capture lacks {}: its {} is 0.", name_, main.word);
        };
        add(made, [](Constituent& one, const Values&) { one.scattering_per_km = one.absorption_per_km = {}; },
            fmt::format("{}_per_km", main.word), {"scattering_per_km", "absorption_per_km", "phase.g"});
    }

    void add_coefficient(Coefficient which, bool with_absorption) {
        const auto change = [=](Constituent& one, double factor) {
            one.*which.member = scaled_spectrum(one.*which.member, factor);
            if (with_absorption) one.absorption_per_km = scaled_spectrum(one.absorption_per_km, factor);
        };
        const auto describe = [=, *this](double factor, Cause& named) {
            const double shown = factor < 0.02 ? 0 : factor;
            named.expected = value_of(own_.*which.member, Quantity::coefficient);
            named.found = value_of(scaled_spectrum(own_.*which.member, shown), Quantity::coefficient);
            named.text = fmt::format("The {} of {} is {:.3g} times the scene's: {} per km in place of {}.{}{}",
                                     which.word, name_, shown, in_words(named.found), in_words(named.expected),
                                     with_absorption ? " Its absorption is in proportion." : "", likely_unit(factor));
        };
        Hypothesis& made = add(factor_hypothesis("", {0.05, 0.5, 2, 10, 1e3}, least_factor, describe),
                               of_factor(change), fmt::format("{}_per_km", which.word));
        if (with_absorption) made.excludes.push_back(path_ + "absorption_per_km");
    }

    void add_swap() {
        Hypothesis made;
        made.describe = [*this](const Values&, Cause& named) {
            named.expected = value_of(own_.scattering_per_km, Quantity::coefficient);
            named.found = value_of(own_.absorption_per_km, Quantity::coefficient);
            named.text = fmt::format("The scattering and the absorption of {} are swapped.", name_);
        };
        add(made, [](Constituent& one, const Values&) { std::swap(one.scattering_per_km, one.absorption_per_km); },
            "scattering_per_km", {"absorption_per_km"});
    }

    void add_colour() {
        const Values rgb = channel_values(own_.scattering_per_km, Quantity::coefficient, {Channels::Mode::rgb});
        const auto tinted = [=](const Values& at) {
            return Spectrum{
                .form = Spectrum::Form::rgb,
                .rgb = std::array{rgb[0] * std::exp(at[0]), rgb[1] * std::exp(at[1]), rgb[2] * std::exp(at[2])}};
        };
        Hypothesis made{.starts = {{0, 0, 0}}, .ranges = {{-5, 5}, {-5, 5}, {-5, 5}}};
        if (rgb[0] > 0 && rgb[2] > 0) made.starts.push_back({std::log(rgb[2] / rgb[0]), 0, std::log(rgb[0] / rgb[2])});
        made.matters = [](const Values& at) { return std::ranges::max(at) - std::ranges::min(at) > 0.12; };
        made.describe = [=, name = name_](const Values& at, Cause& named) {
            named.expected = rgb;
            named.found = value_of(tinted(at), Quantity::coefficient);
            named.text = fmt::format("The scattering of {} has another colour: {} per km in place of {}.", name,
                                     in_words(named.found), in_words(named.expected));
        };
        add(
            made, [=](Constituent& one, const Values& at) { one.scattering_per_km = tinted(at); }, "scattering_per_km");
    }

    /// A layer that shrinks to nothing, or leaves the air, is better told as its absence.
    void add_length(const char* key, const char* words, double Density::*member, std::array<double, 2> factors) {
        const double expected = own_.density.*member;
        const auto change = [=](Constituent& one, double factor) { one.density.*member *= factor; };
        const auto describe = [=, name = name_](double factor, Cause& named) {
            named.expected = expected;
            named.found = expected * factor;
            named.text = fmt::format("The {} of {} is {:.3g} km in place of {:.3g}.{}", words, name, expected * factor,
                                     expected, likely_unit(factor));
        };
        add(factor_hypothesis("", {0.6, 1.5, std::min(factors[1], 6.0)}, least_factor, describe), of_factor(change),
            fmt::format("density.{}", key))
            .ranges = {{std::log(factors[0]), std::log(factors[1])}};
    }

    /// The value is the asymmetry's inverse hyperbolic tangent, so that a step near 1 is as telling as any.
    void add_asymmetry(const char* letter, double Phase::*member) {
        const double expected = own_.phase.*member;
        const double own = std::atanh(expected);
        Hypothesis made{.starts = {{own}, {-own}, {0}}, .ranges = {{-2.6, std::max(2.6, own)}}, .step = 0.005};
        const auto change = [=](Constituent& one, const Values& at) {
            one.phase.*member = std::tanh(std::atanh(one.phase.*member) + at[0] - own);
        };
        made.matters = [=](const Values& at) { return std::abs(at[0] - own) > 0.05; };
        made.describe = [=, name = name_](const Values& at, Cause& named) {
            const double found = std::tanh(at[0]);
            named.expected = expected;
            named.found = found;
            named.text = std::abs(found + expected) < 0.2 * std::abs(expected)
                             ? fmt::format(
                                   "The {} of {} has the wrong sign: it is {:.2f} in place of {:.2f}. Is the cosine "
                                   "taken from the direction that the light travels in, and not that toward the sun?",
                                   letter, name, found, expected)
                             : fmt::format("The {} of {} is {:.3f} in place of {:.3f}.", letter, name, found, expected);
        };
        add(made, change, fmt::format("phase.{}", letter), {"phase.g"}).keeps_tables = true;
        // A lobe that points away from the view says little of its width, so the very opposite is tried alone too.
        made.starts = {{-own}};
        made.ranges.clear();
        Hypothesis& reversed = add(made, [=](Constituent& one, const Values&) { one.phase.*member *= -1; },
                                   fmt::format("phase.{}", letter), {"phase.g"});
        reversed.keeps_tables = true;
        reversed.cost = cost_of_switch;  // no key is more often wrong
    }

    void add_phase_type(const char* expected, const char* found, const Phase& phase) {
        Hypothesis made{.keeps_tables = true};
        made.describe = [=, name = name_](const Values&, Cause& named) {
            named.expected = expected;
            named.found = found;
            named.text = fmt::format("The phase function of {} is {} in place of {}.", name, found, expected);
        };
        Hypothesis& added =
            add(made, [=](Constituent& one, const Values&) { one.phase = phase; }, "phase.type", {"phase.g"});
        added.family = path_ + "shape";
    }

    void add_phase_keys() {
        using Type = Phase::Type;
        if (own_.phase.g_by_wavelength) return;
        const Type type = own_.phase.type;
        const double g = own_.phase.g;
        if (type == Type::schlick) add_asymmetry("k", &Phase::k);
        if (type == Type::rayleigh) add_phase_type("rayleigh", "isotropic", {Type::isotropic});
        if (has_asymmetry(own_.phase)) add_asymmetry("g", &Phase::g);
        if (type == Type::henyey_greenstein || type == Type::cornette_shanks) {
            const std::array names = {"henyey_greenstein", "cornette_shanks"};
            const bool first = type == Type::henyey_greenstein;
            add_phase_type(names.at(first ? 0 : 1), names.at(first ? 1 : 0),
                           {.type = first ? Type::cornette_shanks : Type::henyey_greenstein, .g = g});
            if (std::abs(g) < 0.93)
                add_phase_type(names.at(first ? 0 : 1), "schlick",
                               {.type = Type::schlick, .k = 1.55 * g - 0.55 * g * g * g});
        }
    }

    Hypothesis& add_phase_change(Hypothesis made, const std::function<PhaseChange(const Values&)>& change) {
        made.kind = Cause::Kind::bug;
        made.tier = Hypothesis::Tier::method;
        made.keeps_tables = true;
        made.excludes = {path_ + "phase.g"};
        made.apply = [=, index = index_](Theory& theory, const Values& at) {
            theory.marching.phases[index] = change(at);
        };
        return all_.emplace_back(std::move(made));
    }

    void add_shape(Hypothesis made, const std::function<PhaseChange(const Values&)>& change,
                   const std::function<std::string(const Values&)>& in_words) {
        made.cause = "phase_shape";
        made.family = path_ + "shape";
        made.describe = [=, name = name_](const Values& at, Cause& named) {
            named.text = fmt::format("The phase function of {} has the wrong shape: {}.", name, in_words(at));
            named.remedy = "Check its formula";
        };
        add_phase_change(made, change);
    }

    /// Formulas that are typed wrongly, and that no key can give.
    void add_phase_changes() {
        const auto describe = [name = name_](double factor, Cause& named) {
            named.expected = 1.0;
            named.found = factor;
            named.text = fmt::format("The phase function of {} is {:.4g} times what it should be.{}", name, factor,
                                     is_about(factor, 4 * pi) ? " It lacks its 1 / 4π." : "");
            named.remedy = "Make it integrate to 1 over the sphere";
        };
        Hypothesis& scaled = add_phase_change(factor_hypothesis("phase_scale", {0.3, 3, 4 * pi}, 1.25, describe),
                                              [](const Values& at) { return PhaseChange{.scale = std::exp(at[0])}; });
        scaled.excludes.emplace_back("phase_scale");
        scaled.ranges = {{std::log(0.05), std::log(200)}};
        scaled.cost =
            1.05 * cost_of_key;  // in thin air it looks much like a coefficient, which is the likelier mistake

        if (own_.phase.type != Phase::Type::rayleigh) {
            add_shape(
                {.cost = 2 * cost_of_key,
                 .starts = {{0, std::log(2.0 / 3)}, {0, std::log(4.0 / 3)}},
                 .ranges = {{-5, 5}, {-1.2, 1}},
                 .matters = [](const Values& at) { return std::abs(at[1]) > 0.15; }},
                [](const Values& at) { return PhaseChange{.scale = std::exp(at[0]), .power = std::exp(at[1])}; },
                [](const Values& at) {
                    return fmt::format("it is the right one to the power {:.2f}. An exponent may be wrong",
                                       std::exp(at[1]));
                });
            return;
        }
        const auto leaning = [](const Values& at) { return PhaseChange{.lean = at[0], .waist = at[1]}; };
        add_shape({.cost = 0.7 * cost_of_key, .starts = {{2, 0}, {-2, 0}}}, leaning, [](const Values& at) {
            return fmt::format("it has (1 {} cos θ)² in place of 1 + cos² θ", at[0] > 0 ? "+" : "−");
        });
        add_shape({.cost = 2 * cost_of_key,
                   .starts = {{1, 1}, {-1, 0}, {0, -0.5}, {0, 1}},
                   .ranges = {{-4, 4}, {-1, 4}},
                   .matters = [](const Values& at) { return std::hypot(at[0], at[1]) > 0.4; }},
                  leaning, [](const Values& at) {
                      return fmt::format("it is about {:.2f} {:+.2f} cos θ {:+.2f} cos² θ in place of 1 + cos² θ",
                                         1 + at[1], at[0], 1 - at[1]);
                  });
    }

    Hypotheses& all_;
    Constituent own_;
    std::size_t index_;
    std::string path_;
    std::string name_;
};

}  // namespace

void add_constituent_hypotheses(Hypotheses& all, const Scene& scene) {
    for (std::size_t i = 0; i < scene.atmosphere.constituents.size(); ++i)
        ConstituentHypotheses(all, scene.atmosphere.constituents, i).add_all();
}

}  // namespace airlight
