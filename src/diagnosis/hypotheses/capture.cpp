#include <fmt/format.h>

#include "diagnosis/hypothesis.hpp"
#include "diagnosis/tone_curves.hpp"
#include "math/constants.hpp"

namespace airlight {
namespace {

constexpr double farthest_exposure = 60;  // as a logarithm

void multiply_gains(Theory& theory, double factor) {
    for (double& gain : theory.composition.gains) gain *= factor;
}

void add_rearrangement(Hypotheses& all, const char* cause, std::string found, std::string text,
                       int Composition::*member, int value) {
    Hypothesis& made = all.emplace_back(switch_hypothesis(cause, Cause::Kind::capture, "",
                                                          [=](Theory& theory) { theory.composition.*member = value; }));
    made.excludes = {cause};
    made.describe = [found = std::move(found), text = std::move(text)](const Hypothesis::Values&, Cause& named) {
        named.found = found;
        named.text = text;
    };
}

void add_rearrangements(Hypotheses& all, std::size_t channels) {
    add_rearrangement(all, "orientation", "upside_down",
                      "The capture is upside down: its rows run from the bottom. --flip turns it over.",
                      &Composition::flips, 1);
    add_rearrangement(all, "orientation", "mirrored",
                      "The capture is mirrored from left to right. Are the scene's axes of the other hand?",
                      &Composition::flips, 2);
    add_rearrangement(all, "orientation", "half_turn", "The capture is flipped both ways, as by a roll of 180°.",
                      &Composition::flips, 3);
    for (std::size_t order = 1; channels == 3 && order < channel_orders.size(); ++order) {
        std::string letters;
        for (const std::size_t channel : channel_orders.at(order)) letters += "RGB"[channel];
        add_rearrangement(all, "channel_order", letters,
                          fmt::format("The capture's channels are in the order {}.", letters),
                          &Composition::channel_order, static_cast<int>(order));
    }
}

std::string likely_reason_for_scale(double factor) {
    const std::initializer_list<std::pair<double, const char*>> reasons = {
        {4 * pi, "That is 4π: do the phase functions lack their 1 / 4π?"},
        {1 / (4 * pi), "That is 1 / 4π: are the phase functions divided by it twice?"},
        {pi, "That is π: is irradiance taken for radiance somewhere?"},
        {1 / pi, "That is 1 / π: is radiance taken for irradiance somewhere?"},
        {683, "That is 683, the lumens in a watt."},
        {1 / 683.0, "That is 1 / 683, the watts in a lumen. --scale 1/683 allows for it."}};
    for (const auto& [telling, reason] : reasons) {
        if (is_about(factor, telling)) return reason;
    }
    return fmt::format("If that is its exposure or its sun's strength, --scale {:.4g} allows for it.", factor);
}

void add_scale(Hypotheses& all, double median) {
    Hypothesis& made =
        all.emplace_back(factor_hypothesis("scale", {}, 1.035, multiply_gains, [](double factor, Cause& named) {
            named.expected = 1.0;
            named.found = factor;
            named.text = fmt::format("The capture is {:.4g} times the truth throughout. {}", factor,
                                     likely_reason_for_scale(factor));
        }));
    made.kind = Cause::Kind::capture;
    made.excludes = {"gain"};
    made.cost = cost_of_value - 0.02;  // no mistake is more usual
    made.low = -(made.high = farthest_exposure);
    made.start_from = [=](double predicted) { return Hypothesis::Values{std::log(median / predicted)}; };
}

void add_tint(Hypotheses& all, double median) {
    using Values = Hypothesis::Values;
    all.push_back({.cause = "white_balance",
                   .kind = Cause::Kind::capture,
                   .excludes = {"gain"},
                   .cost = 2 * cost_of_value,
                   .start_from = [=](double predicted) { return Values(3, std::log(median / predicted)); },
                   .step = 0.01,
                   .low = -farthest_exposure,
                   .high = farthest_exposure,
                   .apply =
                       [](Theory& theory, const Values& at) {
                           for (std::size_t c = 0; c < 3; ++c) theory.composition.gains.at(c) *= std::exp(at[c]);
                       },
                   .matters = [](const Values& at) { return std::ranges::max(at) - std::ranges::min(at) > 0.08; },
                   .describe =
                       [](const Values& at, Cause& named) {
                           named.expected = Values(3, 1);
                           named.found = Values{std::exp(at[0]), std::exp(at[1]), std::exp(at[2])};
                           named.text = fmt::format(
                               "Red, green and blue are {} times the truth throughout. The capture has a white "
                               "balance, or its sun has another colour than sun.irradiance.",
                               in_words(named.found));
                       }});
}

/// The radiance that a curve takes to a value, by bisection.
double radiance_for(const ToneCurve& tone, double value) {
    std::array<double, 2> logs = {-30, 30};
    for (int i = 0; i < 20; ++i) {
        const double middle = (logs[0] + logs[1]) / 2;
        logs.at(tone_mapped(tone, static_cast<float>(std::exp(middle)))[0] < value ? 0 : 1) = middle;
    }
    return std::exp(logs[0]);
}

/// Its first value is the exposure before the curve. A second is the logarithm of the power after it.
void add_tone_curve(Hypotheses& all, ToneCurve tone, std::string name, bool fits_power, const Evidence& evidence) {
    using Values = Hypothesis::Values;
    const double middle = radiance_for(tone, evidence.median);
    all.push_back({.cause = "tone_curve",
                   .kind = Cause::Kind::capture,
                   .excludes = {"gain"},
                   .cost = cost_of_value + (fits_power ? cost_of_switch : 0.02),
                   .start_from =
                       [=](double predicted) {
                           return fits_power ? Values{std::log(middle / predicted), std::log(tone.power)}
                                             : Values{std::log(middle / predicted)};
                       },
                   .step = 0.01,
                   .low = -farthest_exposure,
                   .high = farthest_exposure,
                   .apply =
                       [=](Theory& theory, const Values& at) {
                           multiply_gains(theory, std::exp(at[0]));
                           theory.composition.tone = tone;
                           if (fits_power) theory.composition.tone.power = std::exp(std::clamp(at[1], -2.0, 0.7));
                       },
                   .matters = [=](const Values& at) { return !fits_power || (std::abs(at[1]) > 0.25 && at[1] > -2); },
                   .describe =
                       [=, name = std::move(name)](const Values& at, Cause& named) {
                           named.found = std::exp(at[0]);
                           named.text = fmt::format(
                               "The capture has been through {}{}, after an exposure of {:.4g}. Capture linear "
                               "radiance, before any tone curve.",
                               name, fits_power ? fmt::format(" {:.2f}", std::exp(at[1])) : "", std::exp(at[0]));
                       }});
}

void add_tone_curves(Hypotheses& all, const Evidence& evidence) {
    using Shape = ToneCurve::Shape;
    using Encoding = ToneCurve::Encoding;
    const bool bounded = evidence.brightest <= 1.001;
    for (const auto& [shape, name] : {std::pair(Shape::none, ""),
                                      {Shape::clip, "clipping at 1"},
                                      {Shape::exponential, "the tone curve 1 − exp(−x)"},
                                      {Shape::reinhard, "Reinhard's tone curve, x / (1 + x)"},
                                      {Shape::aces, "the ACES tone curve"},
                                      {Shape::hable, "Hable's filmic tone curve"}}) {
        if (shape != Shape::none && (!bounded || (shape == Shape::clip && evidence.brightest < 0.999))) continue;
        const std::string first = shape == Shape::none ? "" : fmt::format("{} and then ", name);
        if (shape != Shape::none) add_tone_curve(all, {shape}, name, false, evidence);
        add_tone_curve(all, {shape, Encoding::power, 1 / 2.2}, first + "a gamma of 2.2", false, evidence);
        add_tone_curve(all, {shape, Encoding::srgb}, first + "sRGB's encoding", false, evidence);
    }
    add_tone_curve(all, {Shape::none, Encoding::power, 0.6}, "a power of", true, evidence);
}

}  // namespace

void add_capture_hypotheses(Hypotheses& all, const Evidence& evidence) {
    add_rearrangements(all, evidence.channels);
    add_scale(all, evidence.median);
    if (evidence.channels == 3) add_tint(all, evidence.median);
    add_tone_curves(all, evidence);
}

}  // namespace airlight
