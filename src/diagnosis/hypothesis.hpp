#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "airlight/diagnose.hpp"
#include "diagnosis/evidence.hpp"
#include "diagnosis/theory.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight {

/// A cause must cut what is unexplained by about the exponential of its cost. One with a value to fit costs more than
/// one without, and so loses a tie.
inline constexpr double cost_of_switch = 0.3;
inline constexpr double cost_of_value = 0.36;

/// A change to a theory that might explain a capture, with any values that are to be fitted.
struct Hypothesis {
    using Values = std::vector<double>;

    std::string cause;
    Cause::Kind kind{};
    std::string key;
    std::vector<std::string> excludes;  ///< Two hypotheses that share one of these words cannot hold together
    double cost = cost_of_switch;
    bool marches = false;  ///< False if it only changes the composition, which is a hundred times quicker to try

    /// Most simple skies have it. The search also starts from all of these together, since each may hide the others.
    bool is_usual = false;

    std::vector<Values> starts{{}};
    /// In place of those: from the median radiance that is predicted without it.
    std::function<Values(double)> start_from;
    double step = 0;  ///< For derivatives. 0 if the values are only picked from the starts
    double low = -HUGE_VAL;
    double high = HUGE_VAL;

    std::function<void(Theory&, const Values&)> apply;
    /// Whether the values differ from the scene's by more than an honest renderer's own errors could make them.
    std::function<bool(const Values&)> matters = [](const Values&) { return true; };
    std::function<void(const Values&, Cause&)> describe;

    bool contradicts(const Hypothesis& other) const {
        return this == &other || std::ranges::find_first_of(excludes, other.excludes) != excludes.end();
    }
};

using Hypotheses = std::vector<Hypothesis>;

/// The ways in which a capture can be taken wrongly.
void add_capture_hypotheses(Hypotheses& all, const Evidence& evidence);
/// What methods leave out or get wrong, apart from any key.
void add_method_hypotheses(Hypotheses& all, const Scene& scene);
/// One key of the scene at a time.
void add_constituent_hypotheses(Hypotheses& all, const Scene& scene);
void add_view_hypotheses(Hypotheses& all, const Scene& scene);

/// A hypothesis with no value to fit.
Hypothesis switch_hypothesis(std::string cause, Cause::Kind kind, std::string text, std::function<void(Theory&)> apply);

/// One whose value is the logarithm of a factor, which matters once it is `least` or 1 / `least`.
Hypothesis factor_hypothesis(std::string cause, std::initializer_list<double> starts, double least,
                             std::function<void(Theory&, double)> apply, std::function<void(double, Cause&)> describe);

/// Whether a value that was found is within a few percent of a telling one.
inline bool is_about(double found, double telling) { return std::abs(found / telling - 1) < 0.06; }

/// A number if the spectrum is one, and otherwise its red, green and blue.
Cause::Value value_of(const Spectrum& spectrum, Quantity quantity);
std::string in_words(const Cause::Value& value);

}  // namespace airlight
