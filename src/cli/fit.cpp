#include "airlight/fit.hpp"

#include <memory>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/error.hpp"
#include "cli/fit_shader.hpp"
#include "cli/options.hpp"
#include "cli/progress.hpp"
#include "cli/reporting.hpp"
#include "scene/contents.hpp"
#include "tracer/revisions.hpp"

namespace airlight::cli {
namespace {

/// A handful of parameters needs no more pixels than this across.
constexpr int fit_width = 160;

struct FitOptions {
    std::string scene_file;
    std::string model;
    std::string reference;
    std::filesystem::path shader;
    std::vector<std::string> varied;
    std::vector<std::string> ignore_regions;
    SceneOptions scene;
    RendererOptions renderer;
    bool json = false;
};

Json fitted_keys(const RealtimeSettings& settings, bool is_dome) {
    if (const Dome& dome = settings.dome; is_dome) {
        return {{"horizon_colour", dome.horizon_colour},
                {"zenith_colour", dome.zenith_colour},
                {"exponent", dome.exponent},
                {"glow_colour", dome.glow_colour},
                {"glow_strength", dome.glow_strength},
                {"glow_power", dome.glow_power},
                {"brightness", dome.brightness}};
    }
    const FogModel& fog = settings.fog;
    Json keys = {{"colour", fog.colour}, {"brightness", fog.brightness}};
    if (settings.aerial == RealtimeSettings::Aerial::linear) {
        keys.update({{"start_m", fog.start_m}, {"end_m", fog.end_m}});
    } else if (settings.aerial == RealtimeSettings::Aerial::artistic) {
        keys.update({{"high_colour", fog.high_colour}, {"density_per_km", fog.density_per_km}});
        if (fog.variant == FogModel::Variant::full)
            keys.update({{"ramp_km", fog.ramp_km}, {"glow_strength", fog.glow_strength}});
    } else {
        keys["density_per_m"] = fog.density_per_m;
    }
    return keys;
}

void print_keys(const std::string& model, const Json& keys) {
    print_out("[realtime]\n{} = \"{}\"\n\n[realtime.{}]\n", model == "dome" ? "sky" : "aerial", model,
              model == "dome" ? "dome" : "fog");
    for (const auto& entry : keys.items()) {
        if (entry.value().is_array()) {
            print_out("{} = [{:.6g}]\n", entry.key(), fmt::join(entry.value().get<std::vector<double>>(), ", "));
        } else {
            print_out("{} = {:.6g}\n", entry.key(), entry.value().get<double>());
        }
    }
}

Status run_for_shader(FitOptions options) {
    if (!options.reference.empty() || !(options.model.empty() || options.model == "shader"))
        throw Error(
            "a shader is fitted to references that are traced for it, so it takes no --reference and no other --model");
    if (!options.shader.empty() && !options.scene.draw_with(options.shader))
        throw Error(options.shader.string() + " is not a .glsl or .hlsl file");
    std::vector<Scene> views;
    for (const SweepPoint& point : options.scene.points())
        views.push_back(options.scene.load(options.scene_file, point));
    if (!uses_own_shader(views.front())) throw Error("name a shader after the scene, or in it as realtime.shader.file");
    return fit_shader(views, options.varied, options.ignore_regions, options.renderer, options.json);
}

Status run(FitOptions options) {
    if (options.model == "shader" || !options.shader.empty() || !options.varied.empty()) return run_for_shader(options);
    if (options.model.empty()) throw Error("name a --model, or a shader with what to --vary");
    if (!options.scene.sweeps.empty() || !options.ignore_regions.empty())
        throw Error("--sweep and --ignore-region are for a shader");
    const bool dome = options.model == "dome";
    options.scene.overrides.push_back((dome ? "realtime.sky=" : "realtime.aerial=") + options.model);
    Scene scene = options.scene.load(options.scene_file);
    std::array<int, 2>& size = scene.camera.resolution;
    Image reference;
    if (options.reference.empty()) {
        ReferenceRenderer::check_camera(scene);
        if (size[0] > fit_width) size = {fit_width, std::max(static_cast<int>(1LL * size[1] * fit_width / size[0]), 1)};
    } else {
        reference = read_image(options.reference);
        size = {reference.width, reference.height};
        check_is_reference(reference, scene);
    }

    RealtimeRenderer gpu(options.renderer.device);
    const Image before = gpu.render(scene).image;
    Scene unfogged = scene;
    unfogged.realtime.aerial = RealtimeSettings::Aerial::none;
    const Image clear = gpu.render(unfogged).image;
    if (!dome) check_fittable(clear);
    if (options.reference.empty()) {
        ReferenceImage traced = ReferenceRenderer(scene, options.renderer.estimator())
                                    .render(ProgressLine("rendering").watch(options.renderer.sampling()));
        if (traced.outcome.stopped_by == Outcome::Stop::interrupt) throw Interrupted();
        if (traced.outcome.unsampled > 0) throw Error("the time ran out before every pixel had a sample. Give it more");
        report(traced.outcome, "pixels");
        reference = std::move(traced.image);
    }

    if (dome) {
        scene.realtime.dome = fit_dome(scene, reference, [&](const Scene& trial) { return gpu.render(trial).image; });
    } else {
        scene.realtime.fog = fit_fog_model(scene, reference, clear);
    }
    const auto error_of = dome ? sky_error : surface_error;
    const double error_before = error_of(reference, before);
    const double error_after = error_of(reference, gpu.render(scene).image);
    if (options.json) {
        print_json({{"model", options.model},
                    {"error_before", error_before},
                    {"error_after", error_after},
                    {"keys", fitted_keys(scene.realtime, dome)}});
    } else {
        print_out("# Mean error {}, with the reference's noise: {} before, {} after.\n",
                  dome ? "in the sky" : "on surfaces", percent(error_before), percent(error_after));
        print_keys(options.model, fitted_keys(scene.realtime, dome));
    }
    return Status::done;
}

}  // namespace

Command add_fit(CLI::App& app) {
    const auto options = std::make_shared<FitOptions>();
    CLI::App& command = *app.add_subcommand(
        "fit", "Find the parameters with which a fog model, the dome or a shader best matches the reference");
    command.footer(
        "Example:\n  airlight fit scenes/ridges.toml --model exponential\n"
        "  airlight fit sky.toml mine.glsl --vary 'STEPS=[8, 16, 32]' --vary OFFSET=0:1");
    command.add_option("scene", options->scene_file, "The scene file")->required();
    add_path(command, "shader", options->shader, "FILE", "A .glsl or .hlsl sky to fit, in place of the scene's own");
    command
        .add_option("--vary", options->varied,
                    "A shader's macro or uniform, with a range to tune or a list to try. It may repeat")
        ->type_name("NAME=LOW:HIGH|LIST")
        ->allow_extra_args(false);
    add_ignore_region(command, options->ignore_regions);
    command.add_option("--model", options->model, "The model to fit")
        ->check(CLI::IsMember({"linear", "exponential", "exponential_squared", "artistic", "dome", "shader"}));
    command.add_option("--reference", options->reference, "An image of the scene to match, in place of rendering one")
        ->type_name("FILE");
    options->renderer.add_to(command, 256);
    options->scene.add_to(command);
    options->scene.add_sweep_to(command);
    add_json_flag(command, options->json);
    return {&command, [options] { return run(*options); }};
}

}  // namespace airlight::cli
