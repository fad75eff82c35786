#include <memory>

#include <fmt/format.h>

#include "cli/options.hpp"
#include "cli/reporting.hpp"

namespace airlight::cli {
namespace {

struct BakeCommand {
    std::string scene_file;
    std::filesystem::path folder;
    SceneOptions scene;
    RendererOptions renderer;
    BakeOptions options;
    bool json = false;
};

Status run(const BakeCommand& command) {
    const Scene scene = command.scene.load(command.scene_file);
    const std::vector<std::string> files =
        RealtimeRenderer(command.renderer.device).bake(scene, command.folder, command.options);
    if (command.json) {
        print_json({{"folder", command.folder.string()}, {"files", files}});
    } else {
        fmt::print("{} files, which {} describes\n", files.size(),
                   printable((command.folder / "manifest.json").string()));
    }
    return Status::done;
}

}  // namespace

Command add_bake(CLI::App& app) {
    const auto typed = std::make_shared<BakeCommand>();
    CLI::App& command = *app.add_subcommand("bake", "Write the look-up tables and the sky light, for use in an engine");
    command.footer("Example:\n  airlight bake scenes/noon.toml --set realtime.sky=precomputed --hlsl -o baked");
    command.add_option("scene", typed->scene_file, "The scene file")->required();
    add_path(command, "-o,--output", typed->folder, "FOLDER", "Where they go, as EXR and DDS with a manifest");
    command.get_option("--output")->required();
    command.add_flag("--hlsl", typed->options.hlsl, "Also write the shaders as HLSL, through spirv-cross");
    command.add_flag("--metal", typed->options.metal, "The same for Metal");
    typed->renderer.add_device_to(command);
    typed->scene.add_to(command);
    add_json_flag(command, typed->json);
    return {&command, [typed] { return run(*typed); }};
}

}  // namespace airlight::cli
