#include "airlight/import.hpp"

#include <memory>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "cli/options.hpp"
#include "cli/reporting.hpp"
#include "files/output_file.hpp"

namespace airlight::cli {
namespace {

struct ImportCommand {
    std::filesystem::path input;
    std::filesystem::path output;
    bool json = false;
};

Status run(const ImportCommand& command) {
    const ProtectedInputs input({command.input});
    const Imported imported = import_file(command.input == "-" ? "/dev/stdin" : command.input);
    if (!command.output.empty()) write_whole(command.output, imported.scene);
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
