#include "airlight/import.hpp"

#include <memory>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "cli/options.hpp"
#include "cli/reporting.hpp"
#include "files/output_file.hpp"
#include "files/text_file.hpp"

namespace airlight::cli {
namespace {

struct ImportCommand {
    std::filesystem::path input;
    std::filesystem::path output;
    bool json = false;
};

/// An imported scene is meant to be edited, so one that is there already may hold work.
void save(const std::string& scene, const std::filesystem::path& file) {
    check_writable(file);
    if (std::filesystem::is_regular_file(file) && !std::filesystem::is_empty(file) && read_bytes(file) != scene)
        throw Error(fmt::format("{} holds another scene. Delete it, or give -o another name", file.string()));
    write_whole(file, scene);
}

Status run(const ImportCommand& command) {
    const ProtectedInputs input({command.input});
    const Imported imported = import_file(command.input == "-" ? "/dev/stdin" : command.input);
    if (!command.output.empty()) save(imported.scene, command.output);
    if (command.json) {
        print_json({{"scene", imported.scene}, {"notes", imported.notes}});
        return Status::done;
    }
    if (command.output.empty()) print_out("{}", imported.scene);
    for (const std::string& note : imported.notes)
        fmt::print(command.output.empty() ? stderr : results(), "{}\n", note);
    return Status::done;
}

}  // namespace

Command add_import(CLI::App& app) {
    const auto typed = std::make_shared<ImportCommand>();
    CLI::App& command = *app.add_subcommand("import", "Make a scene from actors copied in Unreal's editor");
    command.footer("Example:\n  airlight import examples/unreal-actors.txt -o level.toml");
    add_path(command, "file", typed->input, "FILE", "The pasted text, or - for standard input");
    command.get_option("file")->required();
    add_path(command, "-o,--output", typed->output, "SCENE", "Without it, the scene is printed");
    add_json_flag(command, typed->json);
    return {&command, [typed] { return run(*typed); }};
}

}  // namespace airlight::cli
