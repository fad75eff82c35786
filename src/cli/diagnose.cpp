#include "airlight/diagnose.hpp"

#include <memory>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "cli/options.hpp"
#include "cli/progress.hpp"
#include "cli/reporting.hpp"
#include "scene/contents.hpp"
#include "suite/scene_files.hpp"

namespace airlight::cli {
namespace {

namespace fs = std::filesystem;

/// Each is held whole while the causes are looked for.
constexpr std::size_t most_views = 256;

struct DiagnoseCommand {
    fs::path scenes;
    fs::path capture_file;
    fs::path images;
    SceneOptions scene;
    RendererOptions renderer;
    CaptureFlags capture;
    std::vector<std::string> ignore_regions;
    bool json = false;
};

/// With no capture yet.
std::vector<CapturedView> views_of(const DiagnoseCommand& command) {
    std::vector<CapturedView> views;
    const std::vector<fs::path> files = scene_files(command.scenes);
    const std::vector<SweepPoint> points = command.scene.points();
    if (files.size() * points.size() > most_views)
        throw Error(fmt::format("a diagnosis takes {} views at most", most_views));
    for (const fs::path& file : files) {
        for (const SweepPoint& point : points)
            views.push_back({file.stem().string() + point.suffix, command.scene.load(file, point)});
    }
    return views;
}

std::vector<CapturedView> captured(DiagnoseCommand command) {
    const bool is_shader = command.scene.draw_with(command.capture_file);
    if (!command.capture_file.empty() && !command.images.empty())
        throw Error("give a capture or --images, and not both");
    std::vector<CapturedView> views = views_of(command);
    if (!command.images.empty() || (!command.capture_file.empty() && !is_shader)) {
        if (views.size() > 1 && command.images.empty())
            throw Error("one capture cannot show several views. Name a folder of them with --images");
        for (CapturedView& view : views) {
            view.capture = read_image_layer(
                command.images.empty() ? command.capture_file : find_capture(command.images, view.name),
                command.capture.options().layer);
            warn(view.capture.warnings);
            warn(view.scene.warnings);
        }
        return views;
    }
    RealtimeRenderer gpu(command.renderer.device);
    bool has_warned = false;  // the next view would say the same, with other counts
    const auto draw = [&](const Scene& scene) {
        RealtimeImage drawn = gpu.render(scene);
        if (!has_warned) warn(drawn.report.warnings);
        has_warned = has_warned || !drawn.report.warnings.empty();
        return std::move(drawn.image);
    };
    if (views.size() == 1 && uses_own_shader(views.front().scene)) return choose_views(views.front().scene, draw);
    for (CapturedView& view : views) view.capture = draw(view.scene);
    return views;
}

Status run(const DiagnoseCommand& command) {
    const std::vector<CapturedView> views = captured(command);
    const Diagnosis diagnosis = [&] {
        const ProgressLine line("tracing");
        return diagnose(views,
                        {command.capture.options(), command.ignore_regions, line.watch(command.renderer.sampling())});
    }();
    if (command.json) {
        print_out("{}\n", to_json(diagnosis));
    } else {
        print_diagnosis(diagnosis);
    }
    std::fflush(results());
    warn(diagnosis.warnings);
    if (!diagnosis.findings.empty()) return Status::differs;
    return diagnosis.too_noisy ? Status::too_noisy : Status::done;
}

}  // namespace

Command add_diagnose(CLI::App& app) {
    const auto typed = std::make_shared<DiagnoseCommand>();
    CLI::App& command =
        *app.add_subcommand("diagnose", "Name the fewest causes that explain how a sky differs from the truth");
    command.footer(
        "Example:\n  airlight diagnose sunset.toml capture.exr\n  airlight diagnose sunset.toml mine.glsl\n"
        "  airlight diagnose scenes --images captures");
    add_path(command, "scene", typed->scenes, "FILE", "The scene that the sky is meant to show, or a folder of them");
    command.get_option("scene")->required();
    add_path(command, "capture", typed->capture_file, "FILE",
             "An image of radiance, or a .glsl or .hlsl sky. With none, the scene's real-time sky is drawn");
    add_path(command, "--images", typed->images, "FOLDER", "Captures of many views, named as the scenes are");
    add_ignore_region(command, typed->ignore_regions);
    typed->capture.add_to(command);
    typed->renderer.add_to(command, 0);
    command.remove_option(command.get_option("--estimator"));
    command.get_option("--time")->description("Seconds for each of the few small references that it traces (2)");
    typed->scene.add_to(command);
    typed->scene.add_sweep_to(command);
    add_json_flag(command, typed->json);
    return {&command, [typed] { return run(*typed); }};
}

}  // namespace airlight::cli
