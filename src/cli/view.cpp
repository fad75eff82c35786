#include <memory>

#include "airlight/error.hpp"
#include "cli/options.hpp"
#include "cli/outputs.hpp"
#include "files/output_file.hpp"
#include "viewer/viewer.hpp"

namespace airlight::cli {
namespace {

struct ViewCommand {
    viewer::Options viewer;
    SceneOptions scene;
    RendererOptions renderer;
};

Status run(ViewCommand& command) {
    viewer::Options& options = command.viewer;
    options.overrides = command.scene.all_overrides();
    options.device = command.renderer.device;
    if (options.output.empty()) options.output = options.file.stem().string() + "-view";
    const ProtectedInputs inputs(input_files(command.scene.load(options.file)));
    if (!options.screenshot.empty()) check_outputs({options.screenshot.string()}, {".png"});
#ifdef AIRLIGHT_VIEWER
    viewer::run(options);
    return Status::done;
#else
    throw Error("this airlight was built without the viewer. Build it from source with -DAIRLIGHT_VIEWER=ON");
#endif
}

}  // namespace

Command add_view(CLI::App& app) {
    const auto typed = std::make_shared<ViewCommand>();
    CLI::App& command = *app.add_subcommand("view", "Drag the sun in a window, and see how wrong the real-time sky is");
    command.footer("Example:\n  airlight view scenes/sunset.toml");
    add_path(command, "scene", typed->viewer.file, "FILE", "The scene file, which is read again when it changes");
    command.get_option("scene")->required();
    add_path(command, "-o,--output", typed->viewer.output, "NAME", "What saving names its files after (SCENE-view)");
    typed->scene.add_to(command);
    typed->renderer.add_device_to(command);
    add_count(command, "--frames", typed->viewer.frames, 1, 1000000000,
              "Exit after drawing this many, once both pictures are there");
    add_path(command, "--screenshot", typed->viewer.screenshot, "FILE", "Write the window as a PNG on leaving");
    return {&command, [typed] { return run(*typed); }};
}

}  // namespace airlight::cli
