#include <fmt/format.h>

#include "diagnosis/forward_model.hpp"
#include "diagnosis/hypothesis.hpp"
#include "math/constants.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

Hypothesis& add_limit(Hypotheses& all, const char* cause, std::vector<std::string> excludes, const char* text,
                      std::function<void(Theory&)> apply) {
    Hypothesis& made = all.emplace_back(switch_hypothesis(cause, Cause::Kind::limit, text, std::move(apply)));
    made.excludes = std::move(excludes);
    return made;
}

/// The method has many forms, and the march has only one. Two values that are not reported allow for the difference:
/// in the strength of the light in the air, and in that of the sky's light on the ground.
void add_isotropic_orders(Hypotheses& all) {
    Hypothesis& made = add_limit(
        all, "isotropic_multiple_scattering", {"orders"},
        "Light that has scattered more than once is taken to be the same in all directions, as in Hillaire's method.",
        {});
    made.apply = [](Theory& theory, const Hypothesis::Values& at) {
        theory.composition.isotropic = true;
        theory.composition.multiple_scale *= std::pow(1.2, at[0]);
        theory.composition.skylight_scale *= std::pow(3, at[1]);
    };
    made.starts = {{0, 0}};
    made.step = 0.02;
    made.low = -(made.high = 1);
}

void add_orders(Hypotheses& all) {
    add_isotropic_orders(all);
    add_limit(all, "single_scattering", {"orders", "skylight"},
              "Light scatters only once. The sky does not light itself or the ground, so it is too dark, most of all "
              "in blue and at twilight.",
              [](Theory& theory) { theory.composition.multiple_scale = theory.composition.skylight_scale = 0; })
        .is_usual = true;
    add_limit(all, "no_skylight_on_ground", {"ground", "skylight"}, "The ground is lit by the sun, and not by the sky.",
              [](Theory& theory) { theory.composition.skylight_scale = 0; });
    Hypothesis& scaled = all.emplace_back(factor_hypothesis(
        "multiple_scattering_scale", {0.4, 2}, 1.5,
        [](Theory& theory, double factor) { theory.composition.multiple_scale *= factor; },
        [](double factor, Cause& named) {
            named.expected = 1.0;
            named.found = factor;
            named.text = fmt::format("Light that has scattered more than once is {:.3g} times the truth.", factor);
        }));
    scaled.excludes = {"orders"};
    scaled.low = std::log(0.3);  // less is better told as single scattering
}

void add_grounds(Hypotheses& all, const Scene& scene) {
    if (!is_zero(scene.planet.albedo) || !scene.meshes.empty()) {
        add_limit(all, "no_ground", {"ground"},
                  "No ground is drawn: below the horizon there is only the air's light. --ignore-region ground leaves "
                  "it out.",
                  [](Theory& theory) { theory.composition.ground_scale = theory.composition.skylight_scale = 0; });
        add_limit(all, "no_ground", {"ground"}, "The ground reflects no light, to the camera or to the sky.",
                  [](Theory& theory) { theory.scene.planet.albedo = {}; })
            .marches = true;
    }
    // These two fit whatever lies below the horizon, so they must gain more than a cause that predicts it.
    add_limit(all, "no_ground", {"ground"},
              "What is drawn below the horizon is no lit ground. --ignore-region ground leaves it out.",
              [](Theory& theory) { theory.composition.ground_counts = false; })
        .cost = 2.5 * cost_of_value;
    all.back().is_usual = true;
    if (is_zero(scene.planet.albedo)) return;
    Hypothesis& unlit =
        add_limit(all, "no_ground", {"ground"},
                  "The ground sends no light to the sky, and what is drawn below the horizon is no lit ground.",
                  [](Theory& theory) {
                      theory.scene.planet.albedo = {};
                      theory.composition.ground_counts = false;
                  });
    unlit.cost = 2.5 * cost_of_value + 0.1;
    unlit.marches = true;
}

void add_phase_scales(Hypotheses& all) {
    const auto describe = [](double factor, Cause& named) {
        named.expected = 1.0;
        named.found = factor;
        named.text = fmt::format(
            "The phase functions are {:.4g} times what they should be. {}", factor,
            is_about(factor, 4 * pi) ? "They lack their 1 / 4π." : "Each must integrate to 1 over the sphere.");
    };
    // The same phase functions may serve for the higher orders, and for the sky's light on the ground.
    for (const std::array<bool, 2> shared : {std::array{false, false}, {true, false}, {false, true}, {true, true}}) {
        const auto apply = [=](Theory& theory, double factor) {
            theory.composition.single_scale *= factor;
            if (shared[0]) theory.composition.multiple_scale *= factor;
            if (shared[1]) theory.composition.skylight_scale *= factor;
        };
        all.push_back(factor_hypothesis("phase_scale", {0.3, 3}, 1.25, apply, describe));
        all.back().excludes = {"phase_scale", "gain"};
        // Where nothing but the air is seen, only this value tells it from an exposure.
        Hypothesis usual = all.back();
        usual.starts = {{std::log(4 * pi)}};
        usual.low = std::log(4 * pi / 1.03);
        usual.high = std::log(4 * pi * 1.03);
        usual.cost = cost_of_switch - 0.05;
        all.push_back(usual);
        // With an exposure that undoes it, it looks much like single scattering, which is far likelier.
        usual.excludes = {"phase_scale"};
        usual.cost = 2.5 * cost_of_value;
        all.push_back(usual);
    }
}

void add_step_counts(Hypotheses& all) {
    using Values = Hypothesis::Values;
    Hypothesis view{
        .cause = "view_steps", .kind = Cause::Kind::limit, .cost = cost_of_value, .marches = true, .starts = {}};
    for (const double count : {4, 8, 12, 16, 24, 32, 64})
        view.starts.insert(view.starts.end(), {{count, 0}, {count, 1}});
    view.apply = [](Theory& theory, const Values& at) {
        theory.marching.view_steps = static_cast<int>(at[0]);
        theory.marching.whole_steps = at[1] > 0;
    };
    view.describe = [](const Values& at, Cause& named) {
        named.found = at[0];
        named.text = fmt::format(
            "The view ray takes too few steps, about {} of even length.{} Crowd them toward the ground.", at[0],
            at[1] > 0 ? " Each step's light is dimmed by all of that step, where half is right." : "");
    };
    all.push_back(view);
    all.push_back(
        {.cause = "sun_steps",
         .kind = Cause::Kind::limit,
         .excludes = {"sunlight"},
         .cost = cost_of_value,
         .marches = true,
         .starts = {{2}, {4}, {8}},
         .apply = [](Theory& theory, const Values& at) { theory.marching.sun_steps = static_cast<int>(at[0]); },
         .describe =
             [](const Values& at, Cause& named) {
                 named.found = at[0];
                 named.text =
                     fmt::format("The ray toward the sun takes too few steps, about {} of even length.", at[0]);
             }});
}

void add_missing_transmittance(Hypotheses& all) {
    all.push_back(switch_hypothesis("no_sun_transmittance", Cause::Kind::bug,
                                    "Sunlight is not dimmed on its way into the air.",
                                    [](Theory& theory) { theory.marching.dims_sunlight = false; }));
    all.back().marches = true;
    all.back().excludes = {"sunlight"};
    all.push_back(switch_hypothesis("no_view_transmittance", Cause::Kind::bug,
                                    "Light is not dimmed on its way to the camera.",
                                    [](Theory& theory) { theory.marching.dims_view = false; }));
    all.back().marches = true;
}

}  // namespace

void add_method_hypotheses(Hypotheses& all, const Scene& scene) {
    if (scene.render.max_order.value_or(2) > 1) add_orders(all);
    add_grounds(all, scene);
    add_phase_scales(all);
    add_step_counts(all);
    add_missing_transmittance(all);
    add_limit(all, "no_sun_disc", {}, "The sun's disc is not drawn, or is far too dim.",
              [](Theory& theory) { theory.composition.has_disc = false; });
    if (is_spectral(scene.spectrum)) {
        add_limit(all, "three_channels", {},
                  "Light is carried as red, green and blue, and not as a spectrum. spectrum.mode = \"rgb\" leaves that "
                  "out of the comparison.",
                  [](Theory& theory) { theory.scene.spectrum.mode = Channels::Mode::rgb; })
            .marches = true;
    }
    if (has_scenery(scene)) {
        add_limit(all, "no_scenery", {},
                  "Only the atmosphere is drawn, without the scene's meshes, fog, clouds or lamps.",
                  [](Theory& theory) { theory.marching.has_scenery = false; })
            .marches = true;
    }
}

}  // namespace airlight
