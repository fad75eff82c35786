#include <algorithm>
#include <cstdio>
#include <exception>
#include <new>
#include <vector>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "cli/command.hpp"
#include "cli/standard_output.hpp"
#include "files/signals.hpp"
#include "files/system.hpp"
#include "scene/reading/suggestions.hpp"

namespace airlight::cli {
namespace {

void refuse_unknown_command(const std::vector<Command>& commands, std::string_view typed) {
    std::vector<std::string_view> names;
    for (const Command& command : commands) {
        if (command.options->get_name() == typed) return;
        names.emplace_back(command.options->get_name());
    }
    throw Error(fmt::format("'{}' is not a command. Did you mean {}?", typed, nearest_word(typed, names)));
}

/// Newer releases of CLI11 would break the examples' lines anew.
template <class Formatter>
void keep_footers_as_written(Formatter& formatter) {
    if constexpr (requires { formatter.enable_footer_formatting(false); }) formatter.enable_footer_formatting(false);
}

Status run(std::vector<std::string> arguments) {
    CLI::App app("Ground truth for real-time skies.", "airlight");
    keep_footers_as_written(*app.get_formatter());
    app.allow_windows_style_options(false);  // under which a path such as /skies/noon.toml would be an option
    app.set_version_flag("--version", "airlight " AIRLIGHT_VERSION);
    app.footer(
        "Example:\n  airlight validate scenes/sunset.toml\n\n"
        "Exit status: 0 done or passed, 1 the images differ, 2 bad input or another error, 3 cannot be decided,\n"
        "128 plus its number if a signal cut the run short.");
    app.require_subcommand(1, 1);
    const std::vector<Command> commands = {add_render(app),   add_probe(app),    add_compare(app), add_diagnose(app),
                                           add_validate(app), add_converge(app), add_merge(app),   add_bake(app),
                                           add_fit(app),      add_import(app),   add_view(app),    add_scene(app),
                                           add_keys(app),     add_shaders(app)};
    if (!arguments.empty() && !arguments[0].starts_with('-')) refuse_unknown_command(commands, arguments[0]);
    std::reverse(arguments.begin(), arguments.end());  // as CLI11 takes them
    try {
        app.parse(arguments);
    } catch (const CLI::Success& request) {
        app.exit(request);
        return Status::done;
    } catch (const CLI::ParseError& error) {
        throw Error(fmt::format("{} (see --help)", error.what()));
    }
    results();
    for (const Command& command : commands) {
        if (!command.options->parsed()) continue;
        const Status status = command.run();
        if (std::fflush(results()) != 0) throw Error("cannot write to standard output");
        return status;
    }
    return Status::error;
}

}  // namespace
}  // namespace airlight::cli

int main(int argc, char** argv) {
    using namespace airlight;
    cli::Status status = cli::Status::error;
    try {
        status = cli::run(start_program(argc, argv));
    } catch (const std::bad_alloc&) {
        std::fputs("airlight: out of memory\n", stderr);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "airlight: %s\n", error.what());
    }
    return status_after_signal() != 0 ? status_after_signal() : static_cast<int>(status);
}
