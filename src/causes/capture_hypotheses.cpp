#include <fmt/format.h>

#include "causes/hypothesis.hpp"
#include "causes/tone_curves.hpp"
#include "math/constants.hpp"

namespace airlight {
namespace {

using Values = Hypothesis::Values;

constexpr std::array<double, 2> any_exposure = {-60, 60};  // as a logarithm
/// Below this, no tone curve can be told from a straight line.
constexpr double least_compressed = 0.1;

void multiply_gains(Composition& how, double factor) {
    for (double& gain : how.gains) gain *= factor;
}

void add_rearrangement(Hypotheses& all, const char* cause, const std::string& found, const std::string& text,
                       const std::string& remedy, int Composition::*member, int value) {
    all.push_back({.cause = cause,
                   .kind = Cause::Kind::capture,
                   .excludes = {cause},
                   .compose = [=](Composition& how, const Values&) { how.*member = value; },
                   .describe =
                       [=](const Values&, Cause& named) {
                           named.found = found;
                           named.text = text;
                           named.remedy = remedy;
                       }});
}

void add_rearrangements(Hypotheses& all, std::size_t channels) {
    add_rearrangement(all, "orientation", "upside_down",
                      "The capture is flipped upside down: its rows run from the bottom.", "Turn it over with --flip",
                      &Composition::flips, 1);
    add_rearrangement(all, "orientation", "mirrored",
                      "The capture is flipped from left to right. Are the scene's axes of the other hand?", "Mirror it",
                      &Composition::flips, 2);
    add_rearrangement(all, "orientation", "half_turn", "The capture is flipped both ways, as by a roll of 180°.",
                      "Turn it round", &Composition::flips, 3);
    for (std::size_t order = 1; channels == 3 && order < channel_orders.size(); ++order) {
        std::string letters;
        for (const std::size_t channel : channel_orders.at(order)) letters += "RGB"[channel];
        add_rearrangement(all, "channel_order", letters,
                          fmt::format("The capture's {}channels are swapped, into the order {}.",
                                      order == 1 ? "red and blue " : "", letters),
                          "Write them as RGB", &Composition::channel_order, static_cast<int>(order));
    }
}

std::string likely_reason_for_scale(double factor) {
    const std::initializer_list<std::pair<double, const char*>> reasons = {
        {4 * pi, "That is 4π: do the phase functions lack their 1 / 4π?"},
        {1 / (4 * pi), "That is 1 / 4π: are the phase functions divided by it twice?"},
        {pi, "That is π: is irradiance taken for radiance somewhere?"},
        {1 / pi, "That is 1 / π: is radiance taken for irradiance somewhere?"},
        {683, "That is 683, the lumens in a watt."},
        {1 / 683.0, "That is 1 / 683, the watts in a lumen."}};
    for (const auto& [telling, reason] : reasons) {
        if (is_about(factor, telling)) return reason;
    }
    return "That may be its exposure, or its sun's strength.";
}

void add_scale(Hypotheses& all, double median) {
    Hypothesis& made = all.emplace_back(factor_hypothesis("scale", {}, 1.035, [](double factor, Cause& named) {
        named.expected = 1.0;
        named.found = factor;
        named.text = fmt::format("The capture is {:.4g} times the truth throughout. {}", factor,
                                 likely_reason_for_scale(factor));
        named.remedy = fmt::format("Allow for it with --scale {:.4g}, or with --exposure fit", factor);
    }));
    made.kind = Cause::Kind::capture;
    made.family = "scale";
    made.excludes = {"gain"};
    made.cost = cost_of_value + 0.03;  // no mistake is more usual, but coarse steps are
    made.ranges = {any_exposure};
    made.starts_for = [=](const Terms&, double predicted) {
        return std::vector<Values>{{std::log(median / predicted)}};
    };
    made.compose = of_factor(multiply_gains);
    made.in_methods = {{"Hillaire", {0}}, {"Nishita", {0}}};  // else their own errors would be bent to make up for it
}

void add_tint(Hypotheses& all, double median) {
    all.push_back(
        {.cause = "white_balance",
         .kind = Cause::Kind::capture,
         .implies = "scale",
         .excludes = {"gain"},
         .cost = 4 * cost_of_value,
         .tier = Hypothesis::Tier::key,  // since it is the sun's colour
         .starts_for = [=](const Terms&,
                           double predicted) { return std::vector<Values>{Values(3, std::log(median / predicted))}; },
         .ranges = {any_exposure, any_exposure, any_exposure},
         .compose =
             [](Composition& how, const Values& at) {
                 for (std::size_t c = 0; c < 3; ++c) how.gains.at(c) *= std::exp(at[c]);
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
                 named.remedy = "Give both suns one colour";
             }});
}

/// Its first value is the exposure before the curve. A second is the logarithm of the power after it.
void add_tone_curve(Hypotheses& all, ToneCurve tone, const std::string& name, bool fits_power, double median) {
    const double middle = radiance_for(tone, median);
    Hypothesis made{.cause = "tone_curve",
                    .kind = Cause::Kind::capture,
                    .excludes = {"gain"},
                    .cost = (fits_power ? 4 : 2) * cost_of_value,
                    .ranges = {any_exposure}};
    if (fits_power) made.ranges.push_back({-2, 0.7});
    made.starts_for = [=](const Terms&, double predicted) {
        Values start = {std::log(middle / predicted)};
        if (fits_power) start.push_back(std::log(tone.power));
        return std::vector<Values>{start};
    };
    made.compose = [=](Composition& how, const Values& at) {
        multiply_gains(how, std::exp(at[0]));
        how.tone = tone;
        if (fits_power) how.tone.power = std::exp(at[1]);
    };
    made.matters = [=](const Values& at) { return !fits_power || (std::abs(at[1]) > 0.25 && at[1] > -2); };
    made.describe = [=](const Values& at, Cause& named) {
        named.found = std::exp(at[0]);
        named.text = fmt::format("The capture is tone-mapped. It has been through {}{}, after an exposure of {:.4g}.",
                                 name, fits_power ? fmt::format(" {:.2f}", std::exp(at[1])) : "", std::exp(at[0]));
        named.remedy = "Capture linear radiance, before any tone curve";
    };
    all.push_back(made);
}

void add_tone_curves(Hypotheses& all, const Evidence& evidence) {
    using Shape = ToneCurve::Shape;
    using Encoding = ToneCurve::Encoding;
    // A picture that is mostly white would fit any sky at a high enough exposure.
    const bool bounded = evidence.median < 0.99 && evidence.brightest <= 1.001 && evidence.brightest > least_compressed;
    for (const auto& [shape, name] : {std::pair(Shape::none, ""),
                                      {Shape::clip, "clipping at 1"},
                                      {Shape::exponential, "the tone curve 1 − exp(−x)"},
                                      {Shape::reinhard, "Reinhard's tone curve, x / (1 + x)"},
                                      {Shape::aces, "the ACES tone curve"},
                                      {Shape::hable, "Hable's filmic tone curve"}}) {
        if (shape != Shape::none && (!bounded || (shape == Shape::clip && evidence.brightest < 0.999))) continue;
        const std::string first = shape == Shape::none ? "" : fmt::format("{} and then ", name);
        if (shape != Shape::none) add_tone_curve(all, {shape}, name, false, evidence.median);
        add_tone_curve(all, {shape, Encoding::power, 1 / 2.2}, first + "a gamma of 2.2", false, evidence.median);
        add_tone_curve(all, {shape, Encoding::srgb}, first + "sRGB's encoding", false, evidence.median);
    }
    add_tone_curve(all, {Shape::none, Encoding::power, 0.6}, "a power of", true, evidence.median);
}

}  // namespace

void add_capture_hypotheses(Hypotheses& all, const Evidence& evidence) {
    add_rearrangements(all, evidence.channels);
    add_scale(all, evidence.median);
    if (evidence.channels == 3) add_tint(all, evidence.median);
    add_tone_curves(all, evidence);
}

}  // namespace airlight
