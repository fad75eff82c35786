#include "airlight/converge.hpp"

#include <memory>

#include <fmt/format.h>

#include "cli/options.hpp"
#include "cli/outputs.hpp"
#include "cli/progress.hpp"
#include "cli/reporting.hpp"
#include "files/output_file.hpp"

namespace airlight::cli {
namespace {

constexpr double least_reliable_share = 0.9;

struct ConvergeCommand {
    std::string scene_file;
    std::vector<std::string> outputs;
    std::filesystem::path reference;
    std::optional<std::uint64_t> runs;
    SceneOptions scene;
    RendererOptions renderer;
    bool camera = false;
    bool json = false;
};

void print_convergence(const Convergence& found) {
    std::vector<std::vector<std::string>> rows = {
        {"samples", "seconds", "error", "error bars", "within 2 σ", "reliable"}};
    for (const ConvergenceStep& step : found.steps) {
        rows.push_back({std::to_string(step.samples), fmt::format("{:.3g}", step.seconds),
                        fmt::format("{:.3g}%", 100 * step.error), fmt::format("{:.3g}%", 100 * step.reported_error),
                        percent(step.coverage), percent(step.reliable)});
    }
    print_table(rows);
    print_out("\nslope {:.3f}, efficiency {:.3g} per second\n{:g}% takes --spp {:.0f}, or {:.3g} s\n", found.slope,
              found.efficiency, 100 * found.wanted_error, found.samples_needed, found.seconds_needed);
}

Status run(const ConvergeCommand& command) {
    const Scene scene = command.scene.load(command.scene_file);
    const ProtectedInputs inputs(input_files(scene));
    const ProtectedInputs reference({command.reference});
    check_outputs(command.outputs, {".csv", ".json", ".png", ".svg"});
    ConvergeOptions options{.estimator = command.renderer.estimator(),
                            .runs = static_cast<int>(command.runs.value_or(0)),
                            .camera = command.camera};
    if (!command.reference.empty()) options.reference = read_image(command.reference);
    warn(ReferenceRenderer::scene_warnings(scene));
    SignalHold hold(SignalHold::From::later);
    const Convergence found = [&] {
        const ProgressLine line("studying");
        options.sampling = holding_signals(line.watch(command.renderer.sampling()), hold);
        return converge(scene, options);
    }();
    for (const std::string& file : command.outputs) {
        if (ending_of(file) == ".png") write_png(plot(found), file);
        if (ending_of(file) == ".svg") write_whole(file, to_svg(found));
        if (ending_of(file) == ".csv") write_whole(file, to_csv(found));
        if (ending_of(file) == ".json") write_whole(file, to_json(found) + "\n");
    }
    if (found.steps.back().reliable < least_reliable_share) {
        fmt::print(stderr,
                   "airlight: warning: at the last count only {} of the error bars are reliable, so the study may have "
                   "missed rare paths. Give it more --time or --spp\n",
                   percent(found.steps.back().reliable));
    }
    if (command.json) {
        print_out("{}\n", to_json(found));
    } else {
        print_convergence(found);
    }
    return Status::done;
}

}  // namespace

Command add_converge(CLI::App& app) {
    const auto typed = std::make_shared<ConvergeCommand>();
    CLI::App& command = *app.add_subcommand("converge", "Measure the error against samples and time");
    command.footer(
        "Example:\n  airlight converge scenes/noon.toml --estimator plain --error 0.001 -o noon.csv -o noon.png");
    command
        .add_option("scene", typed->scene_file, "The scene file. Its probes are studied, or its camera if it has none")
        ->required();
    add_outputs(command, typed->outputs, ".csv, .json, or a plot as .png or .svg");
    add_path(command, "--reference", typed->reference, "FILE",
             "An image to take as the truth, in place of the mean of all runs");
    add_count(command, "--runs", typed->runs, 1, 100000,
              "Independent runs at each count (64 of probes, 4 of an image)");
    command.add_flag("--camera", typed->camera, "Study the image even if the scene has probes");
    typed->renderer.add_to(command, 0);
    command.get_option("--spp")->description("The last count of samples to try");
    command.get_option("--time")->description("Seconds for the whole study (20, unless --spp is given)");
    command.get_option("--error")->description("The error to predict the time for (0.01)");
    typed->scene.add_to(command);
    add_json_flag(command, typed->json);
    return {&command, [typed] { return run(*typed); }};
}

}  // namespace airlight::cli
