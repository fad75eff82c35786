#include "airlight/merge.hpp"

#include <memory>

#include <fmt/format.h>

#include "cli/options.hpp"
#include "cli/outputs.hpp"
#include "cli/reporting.hpp"
#include "files/output_file.hpp"
#include "image/reliability.hpp"
#include "scene/provenance.hpp"

namespace airlight::cli {
namespace {

struct MergeCommand {
    std::vector<std::string> parts;
    std::vector<std::string> outputs;
    bool json = false;
};

Status run(const MergeCommand& command) {
    const ProtectedInputs parts({command.parts.begin(), command.parts.end()});
    check_outputs(command.outputs, {".exr", ".png"});
    Merger merger;
    for (const std::string& part : command.parts) merger.add(read_image(part), part);
    const Image whole = merger.result();
    const Scene scene = recorded_scene(whole).value_or(Scene());
    const ProtectedInputs inputs(input_files(scene));
    const std::vector<std::string> written = write_images(whole, command.outputs, scene.camera.exposure_stops);
    if (header_text(whole, "stopped_by") == "interrupt") {
        fmt::print(stderr, "airlight: warning: a part was interrupted, so it has fewer samples than it was to have\n");
    }
    const std::size_t unreliable = whole.unreliable_count();
    if (unreliable > 0) fmt::print(stderr, "airlight: warning: {}\n", unreliable_warning(unreliable, "pixels"));
    const double samples = header_number(whole, "samples", 0);
    if (command.json) {
        print_json({{"parts", command.parts.size()},
                    {"samples", samples},
                    {"seconds", header_number(whole, "seconds", 0)},
                    {"unreliable", unreliable},
                    {"outputs", written}});
    } else {
        print_out("{} × {}, {:.0f} samples a pixel from {} parts\n", whole.width, whole.height, samples,
                  command.parts.size());
    }
    return Status::done;
}

}  // namespace

Command add_merge(CLI::App& app) {
    const auto typed = std::make_shared<MergeCommand>();
    CLI::App& command = *app.add_subcommand("merge", "Combine shards, or runs with different seeds");
    command.footer("Example:\n  airlight merge part-*.exr -o whole.exr");
    command.add_option("parts", typed->parts, "EXR files of one scene")->required();
    add_outputs(command, typed->outputs, ".exr or .png");
    command.get_option("--output")->required();
    add_json_flag(command, typed->json);
    return {&command, [typed] { return run(*typed); }};
}

}  // namespace airlight::cli
