#include <fmt/format.h>
#include <fmt/ranges.h>

#include "diagnosis/hypotheses/hypotheses.hpp"

namespace airlight {
namespace marches {
namespace {

/// The places in a march's values. The count is held as 4 / √count, in which the error is nearly linear, and the power
/// as its logarithm.
enum : std::uint8_t { coarseness, place, power, width, dimming, reach, least_count };
/// As a value of `dimming`.
constexpr double closed_form = -1;
/// As a value of `place`.
constexpr double both_ends = -1;
/// On top of a usual march's. It can mimic much, so it must fit far better.
constexpr double cost_of_free_march = 0.4;
constexpr double finest = 0.27;

/// Where public skies read the air: at a step's start, at 0.3 of it, at its middle or at its end, or at the end of
/// steps that lag by a half, by 0.7 or by a whole step.
constexpr std::array usual_places = {0.0, 0.3, 0.5, 1.0, 1.5, 1.7, 2.0};

Stepping stepping_of(const Values& at) {
    return {.count = 16 / (at[coarseness] * at[coarseness]),
            .power = std::exp(at[power]),
            .place = std::max(at[place], 0.0),
            .dimming = at[dimming] == closed_form ? std::nullopt : std::optional(at[dimming]),
            .width = at[width],
            .reach_km = at[reach],
            .least_count = at[least_count],
            .is_trapezoid = at[place] < 0};
}

/// As a share of the ray.
double first_reading(const Stepping& stepping) {
    return std::min(stepping.place, 1.0) *
           std::pow((stepping.place < 2 ? std::min(2 - stepping.place, 1.0) : 1) / stepping.count, stepping.power);
}

std::string spacing_in_words(double exponent) {
    if (exponent < 1.15) return "even steps";
    if (is_about(exponent, 2)) return "steps with squared spacing";
    if (is_about(exponent, 3)) return "steps with cubed spacing";
    return fmt::format("steps that are spaced as the power {:.1f}", exponent);
}

std::string place_in_words(double at) {
    if (at > 1.1 && at < 1.9)
        return fmt::format("at t = (i + {:.1f}) / N, with dt = t − previous, so at each step's end", 2 - at);
    if (at > 0.9) return "at each step's end";
    if (std::abs(at - 0.5) < 0.07) return "at each step's middle";
    return at < 0.1 ? "at each step's start" : fmt::format("{:.1f} of the way along each step", at);
}

std::string march_in_words(const Stepping& stepping) {
    std::string words = fmt::format(
        "about {:.0f} {}{}, and reads the air {}.", stepping.count, spacing_in_words(stepping.power),
        stepping.reach_km > 0 ? ", or fewer if it is short" : "",
        stepping.is_trapezoid ? "at both ends of each, by the trapezoid rule" : place_in_words(stepping.place));
    if (stepping.dimming && std::abs(*stepping.dimming - 0.5) > 0.2)
        words += fmt::format(" A step's light is dimmed by {} of that step.", *stepping.dimming > 0.5 ? "all" : "none");
    return words;
}

/// Every set of the changes that cost no time, and then all of those with more steps.
std::vector<std::pair<std::string, Values>> mends_of(const Values& at) {
    struct Change {
        const char* words;
        std::size_t value;
        double to;
    };
    std::vector<Change> changes;
    if (std::abs(at[place] - 0.5) > 0.07) changes.push_back({"read the air at the middle of each step", place, 0.5});
    if (at[power] < std::log(1.5)) changes.push_back({"space the steps as t²", power, std::log(2)});
    if (at[dimming] != closed_form)
        changes.push_back({"weigh each step by (1 − exp(−σ dt)) / σ in place of dt", dimming, closed_form});
    std::vector<std::pair<std::string, Values>> mends;
    const auto add = [&](const std::vector<Change>& some) {
        std::vector<std::string> words;
        Values values = at;
        for (const Change& change : some) {
            words.emplace_back(change.words);
            values[change.value] = change.to;
        }
        std::string text = fmt::format("{}", fmt::join(words, ", "));
        text[0] = static_cast<char>(std::toupper(text[0]));
        mends.emplace_back(text, values);
    };
    for (const Change& change : changes) add({change});
    for (std::size_t i = 0; i < changes.size(); ++i) {
        for (std::size_t j = 0; j < i; ++j) add({changes[j], changes[i]});
    }
    if (changes.size() > 2) add(changes);
    for (const auto& [words, factor] : {std::pair("take twice the steps", 2), {"take four times the steps", 4}}) {
        changes.push_back({words, coarseness, at[coarseness] / std::sqrt(factor)});
        add(changes);
        changes.pop_back();
    }
    return mends;
}

class Marches {
public:
    Marches(Hypotheses& all, bool of_view) : all_(all), of_view_(of_view) {}

    /// Only the count is fitted, so that a march of a usual form is named exactly.
    void add_usual() {
        std::vector<Values> forms;
        for (const double at : usual_places) {
            for (const double exponent : of_view_ ? Values{1, 2, 3} : Values{1, 2}) {
                for (const double rule : of_view_ ? Values{closed_form, 0, 1} : Values{closed_form})
                    forms.push_back({1, at, std::log(exponent), 1, rule, 0, 1});
            }
        }
        for (const double exponent : {1, 2})
            forms.push_back({1, both_ends, std::log(exponent), 1, of_view_ ? 0.5 : closed_form, 0, 1});
        const std::vector<Values> known = {{1.07, 0.3, std::log(2), 1, closed_form, 150, 4},  // Unreal's
                                           {0.5, 2, std::log(8.5), 1, 1, 0, 1},       // MinimalAtmosphere's, for Unity
                                           {1.79, 2, std::log(1.6), 0.82, 1, 0, 1}};  // near to Cesium's
        add(1, 0).starts_for = [*this, forms, known](const Terms& terms, double) {
            std::vector<Values> starts = forms;
            for (Values& start : starts) start[coarseness] = march_in(terms).value_or(start)[coarseness];
            if (of_view_) starts.insert(starts.end(), known.begin(), known.end());
            return starts;
        };
        all_.back().in_methods = {{"Hillaire", {of_view_ ? 0.8 : 0.63, 1.7, 0, 1, closed_form, 0, 1}},
                                  {"Nishita", {of_view_ ? 1 : 1.41, 0.5, 0, 1, of_view_ ? 1 : closed_form, 0, 1}}};
    }

    /// With more of its values fitted, from the march that has been found.
    void add_free(std::size_t last_fitted, bool by_rectangles) {
        add(last_fitted + 1, cost_of_free_march).starts_for = [*this, by_rectangles](const Terms& terms, double) {
            std::optional<Values> known = march_in(terms);
            if (!known) return std::vector<Values>();
            (*known)[place] = std::max((*known)[place], 0.0);
            double& rule = (*known)[dimming];
            rule = !by_rectangles ? closed_form : rule == closed_form ? 0.5 : rule;
            return std::vector<Values>{*known};
        };
    }

    /// Its count grows with the ray's length.
    void add_growing() {
        add(power + 1, cost_of_free_march).starts_for = [*this](const Terms& terms, double) {
            std::vector<Values> starts;
            const std::optional<Values> known = march_in(terms);
            for (const double km : known ? Values{100, 300, 1200} : Values()) {
                Values& start = starts.emplace_back(*known);
                start[coarseness] = std::max(start[coarseness] * std::sqrt(100 / km), finest);
                start[place] = std::max(start[place], 0.0);
                start[reach] = km;
            }
            return starts;
        };
    }

private:
    const char* cause() const { return of_view_ ? "view_steps" : "sun_steps"; }

    std::optional<Values> march_in(const Terms& terms) const {
        const auto found = std::ranges::find(terms, cause(), [](const Term& term) { return term.hypothesis->cause; });
        return found == terms.end() ? std::nullopt : std::optional(found->values);
    }

    Hypothesis& add(std::size_t fitted, double more_cost) {
        Hypothesis made{.cause = cause(),
                        .kind = Cause::Kind::limit,
                        .implies = "steps",
                        .excludes = {cause()},
                        .cost = cost_of_value + more_cost,
                        .tier = Hypothesis::Tier::method,
                        .ranges = {{finest, 4}, {0, 2}, {0, std::log(10)}, {0.4, 1}, {0, 1}},

                        .keeps_tables = of_view_,
                        .mends = mends_of};
        made.ranges.resize(fitted);
        // One that reads no air in the first third of its ray is better told as no transmittance.
        if (!of_view_) made.matters = [](const Values& at) { return first_reading(stepping_of(at)) < 1.0 / 3; };
        made.apply = [of_view = of_view_](Theory& theory, const Values& at) {
            (of_view ? theory.marching.view : theory.marching.sun) = stepping_of(at);
        };
        const char* ray = of_view_ ? "The view ray" : "The ray toward the sun";
        made.describe = [ray](const Values& at, Cause& named) {
            named.found = std::round(stepping_of(at).count);
            named.text =
                fmt::format("{} is marched coarsely. It looks as if it takes {}", ray, march_in_words(stepping_of(at)));
        };
        if (fitted == 1) return all_.emplace_back(made);
        // Very different values of such a march fit about equally well, so they are not told.
        made.mends = Hypothesis().mends;
        made.mimics = true;
        made.describe = [ray](const Values&, Cause& named) {
            named.text = fmt::format("{} is marched coarsely, with steps of no usual form.", ray);
            named.remedy =
                "Take enough steps to cover the whole ray, spaced as t², and read the air at the middle of each";
        };
        return all_.emplace_back(made);
    }

    Hypotheses& all_;
    bool of_view_;
};

}  // namespace
}  // namespace marches

void add_step_hypotheses(Hypotheses& all) {
    marches::Marches view(all, true);
    view.add_usual();
    view.add_free(marches::width, false);
    view.add_free(marches::dimming, true);
    view.add_growing();
    marches::Marches sun(all, false);
    sun.add_usual();
    sun.add_free(marches::power, false);
}

}  // namespace airlight
