#include "causes/hypothesis.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace airlight {

Theory theory_of(const Terms& terms, const Scene& scene) {
    Theory theory{scene};
    for (const Term& term : terms) {
        if (term.hypothesis->apply) term.hypothesis->apply(theory, term.values);
    }
    return theory;
}

Composition composition_of(const Terms& terms) {
    Composition how;
    for (const Term& term : terms) {
        if (term.hypothesis->compose) term.hypothesis->compose(how, term.values);
    }
    return how;
}

Cause cause_of(const Term& term) {
    Cause cause{.cause = term.hypothesis->cause, .kind = term.hypothesis->kind, .key = term.hypothesis->key};
    term.hypothesis->describe(term.values, cause);
    if (cause.remedy.empty() && !cause.key.empty()) cause.remedy = "Give it the scene's value";
    return cause;
}

Terms without(Terms terms, const Hypothesis* hypothesis) {
    std::erase_if(terms, [&](const Term& term) { return term.hypothesis == hypothesis; });
    return terms;
}

Hypothesis switch_hypothesis(std::string cause, Cause::Kind kind, std::string text, std::string remedy) {
    return {.cause = std::move(cause),
            .kind = kind,
            .describe = [text = std::move(text), remedy = std::move(remedy)](const Hypothesis::Values&, Cause& named) {
                named.text = text;
                named.remedy = remedy;
            }};
}

Hypothesis factor_hypothesis(std::string cause, std::initializer_list<double> starts, double least,
                             std::function<void(double, Cause&)> describe) {
    using Values = Hypothesis::Values;
    Hypothesis made{.cause = std::move(cause),
                    .kind = Cause::Kind::bug,
                    .cost = cost_of_value,
                    .starts = {},
                    .ranges = {{std::log(1e-4), std::log(1e4)}},
                    .matters = [least](const Values& at) { return std::abs(at[0]) > std::log(least); },
                    .describe = [describe = std::move(describe)](const Values& at,
                                                                 Cause& named) { describe(std::exp(at[0]), named); }};
    for (const double start : starts) made.starts.push_back({std::log(start)});
    return made;
}

std::string in_words(const Cause::Value& value) {
    if (const auto* list = std::get_if<std::vector<double>>(&value))
        return fmt::format("[{:.3g}]", fmt::join(*list, ", "));
    if (const auto* number = std::get_if<double>(&value)) return fmt::format("{:.3g}", *number);
    return std::holds_alternative<std::string>(value) ? std::get<std::string>(value) : "";
}

}  // namespace airlight
