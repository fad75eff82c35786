#include <fmt/format.h>

#include "diagnosis/hypotheses/hypotheses.hpp"
#include "diagnosis/sky_model.hpp"
#include "math/constants.hpp"

namespace airlight {
namespace {

using Orders = Marching::Orders;

Hypothesis& add_limit(Hypotheses& all, const char* cause, std::vector<std::string> excludes, const char* text,
                      const char* remedy) {
    Hypothesis& made = all.emplace_back(switch_hypothesis(cause, Cause::Kind::limit, text, remedy));
    made.excludes = std::move(excludes);
    return made;
}

/// The method has many forms. Its values allow for the differences: in the strength of the light in the air, in that
/// of the ground's bounce, and in that of the sky's light on the ground.
void add_isotropic_orders(Hypotheses& all, const Gathering& how) {
    const bool is_plain = how.has_cosine && how.dims_at_slant;
    const auto is_amiss = [=](const Values& at) { return !is_plain || at[1] > 2 || at[1] < 0.3; };
    Hypothesis& made = add_limit(all, "isotropic_multiple_scattering", {"orders"}, "", "");
    made.cost = is_plain ? cost_of_value : 2 * cost_of_value;
    made.starts = {{0, is_plain ? 1 : pi, 0}};
    if (how.is_coarse && is_plain) made.in_methods["Hillaire"] = made.starts.front();
    made.ranges = {{-0.25, 0.25}, {is_plain ? 0 : 0.7, 20}, {-0.15, 0.15}};
    made.apply = [=](Theory& theory, const Values&) {
        theory.marching.orders = Orders::isotropic;
        theory.marching.gathering = how;
    };
    made.compose = [](Composition& composed, const Values& at) {
        composed.multiple_scale *= std::exp(at[0]);
        composed.bounce_scale = at[1];
        composed.skylight_scale *= std::exp(at[2]);
    };
    made.describe = [=](const Values& at, Cause& named) {
        named.text =
            "Light that has scattered more than once is taken to be the same in all directions, as in Hillaire's "
            "method.";
        named.remedy = "Give it a direction, as airlight's `high` sky does";
        if (!is_amiss(at)) return;
        named.found = at[1];
        if (at[1] > 2) named.text += " The ground's bounce in it is too strong, as if it lacked 1 / π.";
        if (at[1] < 0.3) named.text += " The ground's bounce seems to be left out of it.";
        if (is_plain) return;
        named.text += " That bounce does not fade as it should toward sunset.";
        named.remedy =
            "Make the bounce albedo / π times the sun's cosine and transmittance, give the light a direction";
    };
    made.mends = [=](const Values& at) {
        std::vector<std::pair<std::string, Values>> mends;
        if (is_plain && is_amiss(at)) mends.push_back({"Make the ground's bounce albedo / π", {at[0], 1, at[2]}});
        return mends;
    };
}

void add_orders(Hypotheses& all) {
    add_isotropic_orders(all, {});
    add_isotropic_orders(all, {.is_coarse = true});
    add_isotropic_orders(all,
                         {.is_coarse = true, .has_cosine = false});  // as in Helmer's Shadertoy, and its many ports
    add_isotropic_orders(all, {.is_coarse = true, .dims_at_slant = false, .sun_is_tangent = true});  // as in Bevy 0.16
    add_limit(all, "single_scattering", {"orders", "skylight"},
              "Light scatters only once. The sky does not light itself or the ground, so it is too dark, most of all "
              "in blue and at twilight.",
              "Add multiple scattering")
        .apply = [](Theory& theory, const Values&) { theory.marching.orders = Orders::single; };
    all.back().in_methods["Nishita"] = {};
    add_limit(all, "no_skylight_on_ground", {"ground", "skylight"}, "The ground is lit by the sun, and not by the sky.",
              "Add the sky's irradiance")
        .compose = [](Composition& how, const Values&) { how.skylight_scale = 0; };
    all.back().implies = "unlit ground";
    all.back().cost += 0.05;  // once the sun has set it looks like no ground, which is more usual
    Hypothesis& scaled = all.emplace_back(
        factor_hypothesis("multiple_scattering_scale", {0.4, 2.5}, 1.5, [](double factor, Cause& named) {
            named.expected = 1.0;
            named.found = factor;
            named.text = fmt::format("Light that has scattered more than once is {:.3g} times the truth.", factor);
            named.remedy = "Take that factor out";
        }));
    scaled.compose = of_factor([](Composition& how, double factor) { how.multiple_scale *= factor; });
    scaled.cost = 1.5 * cost_of_key;                  // few skies have the true higher orders to scale
    scaled.ranges = {{std::log(0.4), std::log(50)}};  // less is better told as single scattering
    Hypothesis twice = switch_hypothesis(
        "multiple_scattering_scale", Cause::Kind::bug,
        "Light that has scattered more than once is 1 / 4π of what it should be. Is it given its phase function twice?",
        "Take that factor out");
    twice.compose = [](Composition& how, const Values&) { how.multiple_scale /= 4 * pi; };
    twice.cost = cost_of_key / 2;
    all.push_back(twice);
}

void add_grounds(Hypotheses& all) {
    const char* text = "No ground is drawn, or it is far too dark: below the horizon there is only the air's light.";
    const char* remedy = "Draw it, or leave it out with --ignore-region ground";
    const auto unlit = [](Composition& how, const Values&) { how.ground_scale = how.skylight_scale = 0; };
    add_limit(all, "no_ground", {"ground", "albedo"}, text, remedy).compose = unlit;
    all.back().in_methods = {{"Hillaire", {}}, {"Nishita", {}}};
    all.back().family = "unlit ground";
    // Nor may it send any light to the sky.
    Hypothesis& black = add_limit(all, "no_ground", {"ground", "albedo"}, text, remedy);
    black.apply = [](Theory& theory, const Values&) { theory.scene.planet.albedo = {}; };
    black.family = "unlit ground";
    black.cost += 0.03;
    black.tier = Hypothesis::Tier::method;
}

/// Where nothing but the air is seen, only its value tells this from an exposure.
void add_missing_quarter_pi(Hypotheses& all) {
    // The same phase functions may serve for the higher orders, and for the sky's light on the ground.
    for (const std::array<bool, 2> shared : {std::array{false, false}, {false, true}, {true, false}, {true, true}}) {
        Hypothesis made = factor_hypothesis("phase_scale", {4 * pi}, 1.25, [](double factor, Cause& named) {
            named.expected = 1.0;
            named.found = factor;
            named.text = fmt::format("The phase functions are {:.4g} times what they should be. {}", factor,
                                     is_about(factor, 4 * pi) ? "They lack their 1 / 4π." : "");
            named.remedy = "Make each integrate to 1 over the sphere";
        });
        made.compose = of_factor([=](Composition& how, double factor) {
            how.single_scale *= factor;
            if (shared[0]) how.multiple_scale *= factor;
            if (shared[1]) how.skylight_scale *= factor;
        });
        made.family = "scale";
        made.excludes = {"phase_scale", "gain"};
        made.ranges = {{std::log(4 * pi / 1.03), std::log(4 * pi * 1.03)}};
        made.cost = cost_of_switch;
        all.push_back(made);
        made.starts = {{std::log(0.3)}, {std::log(3)}};
        made.ranges = {{std::log(0.01), std::log(200)}};
        made.cost = 1.5 * cost_of_key;
        all.push_back(made);
    }
}

Hypothesis& add_missing_transmittance(Hypotheses& all, const char* cause, const char* text, double Marching::*depth) {
    Hypothesis& made =
        all.emplace_back(switch_hypothesis(cause, Cause::Kind::bug, text, "Multiply it by its transmittance"));
    made.apply = [=](Theory& theory, const Values&) { theory.marching.*depth = 0; };
    made.excludes = {cause};
    made.tier = Hypothesis::Tier::method;
    made.keeps_tables = depth != &Marching::sun_depth;
    return made;
}

/// It excludes the hypothesis that there is none, which is the last of `all`.
void add_wrong_depth(Hypotheses& all, const char* way, double Marching::*depth) {
    Hypothesis made = factor_hypothesis("optical_depth_scale", {0.6, 1.5}, 1.12, [=](double factor, Cause& named) {
        named.expected = 1.0;
        named.found = factor;
        named.text = fmt::format("The optical depth {} is {:.3g} times what the air's coefficients give.", way, factor);
        named.remedy = "Take that factor out";
    });
    made.apply = of_factor([=](Theory& theory, double factor) { theory.marching.*depth = factor; });
    made.excludes = {all.back().cause};
    made.cost = 1.5 * cost_of_key;
    made.tier = Hypothesis::Tier::key;
    made.ranges = {{std::log(0.3), std::log(15)}};
    made.keeps_tables = all.back().keeps_tables;
    all.push_back(made);
}

void add_transmittances(Hypotheses& all) {
    const char* undimmed = "Sunlight is not dimmed on its way into the air.";
    add_missing_transmittance(all, "no_sun_transmittance", undimmed, &Marching::scattered_sun_depth).cost += 0.03;
    add_missing_transmittance(all, "no_sun_transmittance", undimmed, &Marching::sun_depth)
        .excludes.emplace_back("sun_steps");
    add_wrong_depth(all, "toward the sun", &Marching::sun_depth);
    add_missing_transmittance(all, "no_view_transmittance", "Light is not dimmed on its way to the camera.",
                              &Marching::view_depth);
    add_wrong_depth(all, "along the view", &Marching::view_depth);
}

/// The Earth's radius is given as anything from 6,357 to 6,378 km.
void add_altitude_offset(Hypotheses& all) {
    all.push_back({.cause = "altitude_offset",
                   .kind = Cause::Kind::bug,
                   .cost = cost_of_key,
                   .tier = Hypothesis::Tier::key,
                   .starts = {{1}, {5}},
                   .ranges = {{0, 25}},
                   .step = 0.05,
                   .apply = [](Theory& theory, const Values& at) { theory.marching.altitude_offset_km = at[0]; },
                   .matters = [](const Values& at) { return at[0] > 0.5; },
                   .describe =
                       [](const Values& at, Cause& named) {
                           named.expected = 0.0;
                           named.found = at[0];
                           named.text = fmt::format(
                               "The air is read about {:.1f} km too high, so it is too thin. Is its altitude taken "
                               "from a smaller radius than the ground's?",
                               at[0]);
                           named.remedy = "Give the air and the ground one radius";
                       }});
}

/// Games add it so that the night is not black, or to stand in for multiple scattering.
void add_ambient(Hypotheses& all, const Evidence& evidence) {
    const double typical = evidence.median;
    const auto colour = [=](const Values& at) { return Values{typical * at[0], typical * at[1], typical * at[2]}; };
    all.push_back(
        {.cause = "ambient",
         .kind = Cause::Kind::bug,
         .cost = 1.5 * cost_of_key,
         .tier = Hypothesis::Tier::key,
         .starts = {{0.05, 0.05, 0.05}, {0.1, 0.2, 0.4}},
         .ranges = {{-0.01, 3}, {-0.01, 3}, {-0.01, 3}},
         .step = 0.002,
         .compose =
             [=](Composition& how, const Values& at) {
                 std::ranges::transform(colour(at), how.ambient.begin(), [](double one) { return std::max(one, 0.0); });
             },
         .describe =
             [=](const Values& at, Cause& named) {
                 named.found = colour(at);
                 named.text =
                     fmt::format("A constant light of {} is added to the whole picture.", in_words(named.found));
                 named.remedy = "Take that ambient term out";
             }});
}

}  // namespace

void add_method_hypotheses(Hypotheses& all, const Scene& scene, const Evidence& evidence) {
    if (scene.render.max_order.value_or(2) > 1) add_orders(all);
    if (!is_zero(scene.planet.albedo) || !scene.meshes.empty()) add_grounds(all);
    add_missing_quarter_pi(all);
    add_transmittances(all);
    add_altitude_offset(all);
    if (evidence.channels == 3) add_ambient(all, evidence);
    if (is_spectral(scene.spectrum)) {
        add_limit(all, "three_channels", {},
                  "Light is carried as red, green and blue, and not as a spectrum. spectrum.mode = \"rgb\" leaves that "
                  "out of the comparison.",
                  "Carry more wavelengths")
            .apply = [](Theory& theory, const Values&) { theory.scene.spectrum.mode = Channels::Mode::rgb; };
    }
    if (has_scenery(scene)) {
        add_limit(all, "no_scenery", {},
                  "Only the atmosphere is drawn, without the scene's meshes, fog, clouds or lamps.",
                  "Draw them, or take them out of the scene")
            .apply = [](Theory& theory, const Values&) { theory.marching.has_scenery = false; };
    }
}

}  // namespace airlight
