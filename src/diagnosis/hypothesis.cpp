#include "diagnosis/hypothesis.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "scene/contents.hpp"

namespace airlight {

Hypothesis switch_hypothesis(std::string cause, Cause::Kind kind, std::string text,
                             std::function<void(Theory&)> apply) {
    return {.cause = std::move(cause),
            .kind = kind,
            .apply = [apply = std::move(apply)](Theory& theory, const Hypothesis::Values&) { apply(theory); },
            .describe = [text = std::move(text)](const Hypothesis::Values&, Cause& found) { found.text = text; }};
}

Hypothesis factor_hypothesis(std::string cause, std::initializer_list<double> starts, double least,
                             std::function<void(Theory&, double)> apply, std::function<void(double, Cause&)> describe) {
    using Values = Hypothesis::Values;
    Hypothesis made{
        .cause = std::move(cause),
        .kind = Cause::Kind::bug,
        .cost = cost_of_value,
        .starts = {},
        .step = 0.01,
        .low = std::log(1e-4),
        .high = std::log(1e4),
        .apply = [apply = std::move(apply)](Theory& theory, const Values& at) { apply(theory, std::exp(at[0])); },
        .matters = [least](const Values& at) { return std::abs(at[0]) > std::log(least); },
        .describe = [describe = std::move(describe)](const Values& at,
                                                     Cause& found) { describe(std::exp(at[0]), found); }};
    for (const double start : starts) made.starts.push_back({std::log(start)});
    return made;
}

Cause::Value value_of(const Spectrum& spectrum, Quantity quantity) {
    if (is_zero(spectrum)) return 0.0;
    if (spectrum.form == Spectrum::Form::constant) return spectrum.value;
    return channel_values(spectrum, quantity, {Channels::Mode::rgb});
}

std::string in_words(const Cause::Value& value) {
    if (const auto* list = std::get_if<std::vector<double>>(&value))
        return fmt::format("[{:.3g}]", fmt::join(*list, ", "));
    if (const auto* number = std::get_if<double>(&value)) return fmt::format("{:.3g}", *number);
    return std::holds_alternative<std::string>(value) ? std::get<std::string>(value) : "";
}

}  // namespace airlight
