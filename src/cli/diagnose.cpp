#include "airlight/diagnose.hpp"

#include <memory>

#include <fmt/format.h>

#include "cli/options.hpp"
#include "cli/progress.hpp"
#include "cli/reporting.hpp"
#include "files/shader_file.hpp"
#include "scene/writing/toml_text.hpp"

namespace airlight::cli {
namespace {

struct DiagnoseCommand {
    std::string scene_file;
    std::filesystem::path capture_file;
    SceneOptions scene;
    RendererOptions renderer;
    CaptureFlags capture;
    std::vector<std::string> ignore_regions;
    bool json = false;
};

Status run(DiagnoseCommand command) {
    const bool is_shader = is_shader_file(command.capture_file);
    if (is_shader) {
        check_readable(command.capture_file);
        command.scene.overrides.insert(
            command.scene.overrides.begin(),
            {"realtime.sky=shader",
             "realtime.shader.file=" + toml_text(std::filesystem::absolute(command.capture_file).string())});
    }
    const Scene scene = command.scene.load(command.scene_file);
    Image capture;
    if (is_shader || command.capture_file.empty()) {
        RealtimeImage drawn = RealtimeRenderer(command.renderer.device).render(scene);
        warn(drawn.report.warnings);
        capture = std::move(drawn.image);
    } else {
        capture = read_image_layer(command.capture_file, command.capture.options().layer);
        warn(capture.warnings);
        warn(scene.warnings);
    }
    const Diagnosis diagnosis = [&] {
        const ProgressLine line("tracing");
        return diagnose(scene, capture,
                        {command.capture.options(), command.ignore_regions, line.watch(command.renderer.sampling())});
    }();
    if (command.json) {
        print_out("{}\n", to_json(diagnosis));
    } else {
        print_diagnosis(diagnosis);
    }
    std::fflush(results());
    warn(diagnosis.warnings);
    return diagnosis.findings.empty() ? Status::done : Status::differs;
}

}  // namespace

Command add_diagnose(CLI::App& app) {
    const auto typed = std::make_shared<DiagnoseCommand>();
    CLI::App& command =
        *app.add_subcommand("diagnose", "Name the fewest causes that explain how a sky differs from the truth");
    command.footer("Example:\n  airlight diagnose sunset.toml capture.exr\n  airlight diagnose sunset.toml mine.glsl");
    command.add_option("scene", typed->scene_file, "The scene that the sky is meant to show")->required();
    add_path(command, "capture", typed->capture_file, "FILE",
             "An image of radiance, or a .glsl or .hlsl sky. With none, the scene's real-time sky is drawn");
    add_ignore_region(command, typed->ignore_regions);
    typed->capture.add_to(command);
    typed->renderer.add_to(command, 0);
    command.remove_option(command.get_option("--estimator"));
    command.get_option("--time")->description("Seconds for each of the few small references that it traces (2)");
    typed->scene.add_to(command);
    add_json_flag(command, typed->json);
    return {&command, [typed] { return run(*typed); }};
}

}  // namespace airlight::cli
