#include <algorithm>
#include <memory>
#include <sstream>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "airlight/reference_tables.hpp"
#include "cli/options.hpp"
#include "cli/progress.hpp"
#include "cli/reporting.hpp"
#include "scene/contents.hpp"

namespace airlight::cli {
namespace {

/// In the order of TableMapping, and then that of the scene's own shader.
constexpr std::array<std::string_view, 5> mappings = {"hillaire", "bruneton", "unreal", "bevy", "shader"};

struct BakeCommand {
    std::string scene_file;
    std::filesystem::path folder;
    SceneOptions scene;
    RendererOptions renderer;
    BakeOptions options;
    std::string mapping;
    std::vector<std::string> tables;
    std::optional<double> max_sun_zenith;
    bool json = false;
};

/// From "sky_view" or "sky_view=192x104".
std::pair<std::string, std::vector<int>> table_and_size(const std::string& text) {
    const std::size_t equals = text.find('=');
    if (equals == std::string::npos) return {text, {}};
    std::vector<int> size;
    std::istringstream sides(text.substr(equals + 1));
    for (char between = 'x'; between == 'x' || between == 'X'; sides >> between) {
        if (!(sides >> size.emplace_back())) break;
        if (sides.eof()) return {text.substr(0, equals), size};
    }
    throw Error(fmt::format("--table takes a name, or one with a size such as sky_view=192x104, but is '{}'", text));
}

BakedFiles trace(const Scene& scene, const BakeCommand& command) {
    if (command.options.hlsl || command.options.metal) throw Error("--hlsl and --metal go with --method realtime");
    const ProgressLine line("tracing");
    ReferenceTableOptions options{.sampling = line.watch(command.renderer.sampling())};
    if (command.mapping == "shader") {
        if (uses_own_shader(scene)) options.own = RealtimeRenderer(command.renderer.device).describe_tables(scene);
        if (options.own.empty())
            throw Error("--mapping shader needs a [[realtime.shader.pass]] that has the key `holds`");
    } else if (!command.mapping.empty()) {
        options.mapping = static_cast<TableMapping>(std::ranges::find(mappings, command.mapping) - mappings.begin());
    }
    options.max_sun_zenith_deg = command.max_sun_zenith.value_or(options.max_sun_zenith_deg);
    for (const std::string& table : command.tables) options.tables.insert(table_and_size(table));
    return bake_reference(scene, command.folder, options);
}

BakedFiles draw(const Scene& scene, const BakeCommand& command) {
    const Sampling limits = command.renderer.sampling();
    if (!command.mapping.empty() || !command.tables.empty() || limits.spp || limits.error || limits.seconds)
        throw Error("--mapping, --table, --spp, --error and --time go with --method reference");
    return {RealtimeRenderer(command.renderer.device).bake(scene, command.folder, command.options),
            ReferenceRenderer::scene_warnings(scene)};
}

Status run(const BakeCommand& command) {
    const Scene scene = command.scene.load(command.scene_file);
    const auto [files, warnings] = command.renderer.realtime() ? draw(scene, command) : trace(scene, command);
    warn(warnings);
    if (command.json) {
        print_json({{"folder", command.folder.string()}, {"files", files}, {"warnings", warnings}});
    } else {
        const auto manifest =
            std::ranges::find_if(files, [](const std::string& file) { return file.ends_with("manifest.json"); });
        print_out("{} files, which {} describes\n", files.size(), printable((command.folder / *manifest).string()));
    }
    return Status::done;
}

}  // namespace

Command add_bake(CLI::App& app) {
    const auto typed = std::make_shared<BakeCommand>();
    CLI::App& command = *app.add_subcommand("bake", "Write the look-up tables and the sky light, for use in an engine");
    command.footer(
        "Example:\n  airlight bake scenes/noon.toml --set realtime.sky=precomputed --hlsl -o baked\n"
        "  airlight bake scenes/noon.toml --method reference --mapping bruneton -o truth");
    command.add_option("scene", typed->scene_file, "The scene file")->required();
    add_path(command, "-o,--output", typed->folder, "FOLDER", "Where they go, as EXR and DDS with a manifest");
    command.get_option("--output")->required();
    command.add_flag("--hlsl", typed->options.hlsl, "Also write the shaders as HLSL, through spirv-cross");
    command.add_flag("--metal", typed->options.metal, "The same for Metal");
    typed->renderer.add_method_to(command, true);
    command.add_option("--mapping", typed->mapping, "Whose tables the reference traces (hillaire)")
        ->transform(CLI::IsMember(std::vector<std::string>(mappings.begin(), mappings.end()), CLI::ignore_case))
        ->take_last();
    command.add_option("--table", typed->tables, "Trace only this table, at its usual size or this one. It may repeat")
        ->type_name("NAME[=WxH]")
        ->allow_extra_args(false);
    add_number(command, "--max-sun-zenith", typed->max_sun_zenith, 90, 180,
               "The degrees at which Bruneton's scattering table ends (102)");
    typed->renderer.add_to(command, 0);
    command.remove_option(command.get_option("--estimator"));
    typed->scene.add_to(command);
    add_json_flag(command, typed->json);
    return {&command, [typed] { return run(*typed); }};
}

}  // namespace airlight::cli
