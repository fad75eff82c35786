#include <memory>

#include <fmt/format.h>

#include "cli/options.hpp"
#include "cli/reporting.hpp"
#include "files/output_file.hpp"

/// The commands that give out what airlight holds: a scene in full, the keys that one may have, and the shaders.
namespace airlight::cli {

Command add_scene(CLI::App& app) {
    const auto file = std::make_shared<std::string>();
    const auto options = std::make_shared<SceneOptions>();
    CLI::App& command = *app.add_subcommand("scene", "Print a scene with every key filled in");
    command.footer("Example:\n  airlight scene sunset.exr -o again.toml");
    command.add_option("file", *file, "A scene file, or an EXR that airlight wrote")->required();
    const auto output = std::make_shared<std::filesystem::path>();
    add_path(command, "-o,--output", *output, "SCENE",
             "Save it, naming its files from there. Printed, their paths are absolute");
    options->add_to(command);
    return {&command, [file, output, options] {
                const Scene scene = options->load(*file);
                const ProtectedInputs inputs(input_files(scene));
                if (output->empty()) {
                    print_out("{}", to_toml(scene));
                } else {
                    write_scene(scene, *output);
                }
                warn(scene.warnings);
                return Status::done;
            }};
}

Command add_keys(CLI::App& app) {
    CLI::App& command = *app.add_subcommand("keys", "List every scene key with its default, range and meaning");
    command.footer("Example:\n  airlight keys | grep _deg");
    return {&command, [] {
                print_out("{}", scene_key_reference());
                return Status::done;
            }};
}

Command add_shaders(CLI::App& app) {
    const auto folder = std::make_shared<std::string>();
    CLI::App& command = *app.add_subcommand("shaders", "Write out the GLSL, to edit and give back with --shaders");
    command.footer("Example:\n  airlight shaders mine && airlight validate scenes --shaders mine");
    command.add_option("folder", *folder, "Where they go")->required();
    return {&command, [folder] {
                export_shaders(*folder);
                return Status::done;
            }};
}

}  // namespace airlight::cli
