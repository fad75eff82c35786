#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <vector>

#include "airlight/diagnose.hpp"
#include "causes/evidence.hpp"
#include "causes/theory.hpp"

namespace airlight {

/// To join an explanation, a cause must cut what is unexplained by about the exponential of its cost. One with a value
/// to fit costs more than one without, and so loses a tie.
inline constexpr double cost_of_switch = 0.1;
inline constexpr double cost_of_value = 0.16;

struct Term;

/// A change that might explain a capture, with any values that are to be fitted.
struct Hypothesis {
    using Values = std::vector<double>;

    /// The order in which they are tried.
    enum class Tier { picture, method, key };
    /// What must have moved for it to be believed.
    enum class Landmark { none, any, horizon };

    std::string cause;
    Cause::Kind kind{};
    std::string key;
    std::string
        family;  ///< Two of one family are the same claim in other words. By default it is the cause and the key
    std::string implies;                ///< A family whose claim it makes too, with more besides
    std::vector<std::string> excludes;  ///< Two hypotheses that share one of these words cannot hold together
    double cost = cost_of_switch;
    Tier tier{};
    Landmark landmark{};
    bool mimics = false;  ///< It is so free that it can pass for much else

    std::vector<Values> starts{{}};
    /// In place of those: from the terms that it is to join, and the median radiance that they predict before any gain.
    std::function<std::vector<Values>(const std::vector<Term>&, double)> starts_for;
    /// Its values in each well-known method that has it. The search also starts from each of those methods as a whole,
    /// since their errors may hide each other.
    std::map<std::string, Values> in_methods;
    /// The first values are fitted, each within its range. The rest are only picked from the starts.
    std::vector<std::array<double, 2>> ranges;
    double step = 0.01;  ///< For derivatives

    /// A change to the light, which must be marched again. If there is a change to the composition too, only that one
    /// depends on the values.
    std::function<void(Theory&, const Values&)> apply;
    bool keeps_tables = false;  ///< Whether `apply` leaves the air's tables of transmittance and diffuse light alone
    std::function<void(Composition&, const Values&)> compose;

    /// Whether the values differ from the scene's by more than an honest renderer's own errors could make them.
    std::function<bool(const Values&)> matters = [](const Values&) { return true; };
    std::function<void(const Values&, Cause&)> describe;
    /// Values that would mend it in part, each with the change in words, and the least change first.
    std::function<std::vector<std::pair<std::string, Values>>(const Values&)> mends = [](const Values&) {
        return std::vector<std::pair<std::string, Values>>();
    };

    bool contradicts(const Hypothesis& other) const {
        return this == &other || std::ranges::find_first_of(excludes, other.excludes) != excludes.end();
    }
    bool claims_the_same(const Hypothesis& other) const {
        return (cause == other.cause && key == other.key) ||
               (!other.family.empty() && (family == other.family || implies == other.family));
    }
};

using Hypotheses = std::vector<Hypothesis>;

/// A hypothesis, with values for it.
struct Term {
    const Hypothesis* hypothesis;
    Hypothesis::Values values;

    bool operator==(const Term&) const = default;
};

using Terms = std::vector<Term>;

Theory theory_of(const Terms& terms, const Scene& scene);
Composition composition_of(const Terms& terms);
Cause cause_of(const Term& term);
Terms without(Terms terms, const Hypothesis* hypothesis);

/// The ways in which a capture can be taken wrongly.
void add_capture_hypotheses(Hypotheses& all, const Evidence& evidence);

/// A hypothesis with no value to fit.
Hypothesis switch_hypothesis(std::string cause, Cause::Kind kind, std::string text, std::string remedy);

/// One whose value is the logarithm of a factor, which matters once it is `least` or 1 / `least`.
Hypothesis factor_hypothesis(std::string cause, std::initializer_list<double> starts, double least,
                             std::function<void(double, Cause&)> describe);

/// For `apply` or `compose` of such a hypothesis: a function of the factor itself.
template <class Change>
auto of_factor(const Change& change) {
    return [change](auto& changed, const Hypothesis::Values& at) { change(changed, std::exp(at[0])); };
}

/// Whether a value that was found is within a few percent of a telling one.
inline bool is_about(double found, double telling) { return std::abs(found / telling - 1) < 0.06; }

std::string in_words(const Cause::Value& value);

}  // namespace airlight
