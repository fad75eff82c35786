#include "airlight/validate.hpp"

#include <algorithm>
#include <memory>

#include <fmt/format.h>

#include "cli/options.hpp"
#include "cli/progress.hpp"
#include "cli/reporting.hpp"

namespace airlight::cli {
namespace {

struct ValidateCommand {
    std::vector<std::string> inputs;
    ValidateOptions options;
    SceneOptions scene;
    RendererOptions renderer;
    CaptureFlags capture;
    bool json = false;
};

void print_explanation(const std::string& scene, const Explanation& explanation) {
    print_out("\n{}: of a mean error of {}, look first at the {} pass\n", printable(scene), percent(explanation.total),
              explanation.suspect);
    std::vector<std::vector<std::string>> rows = {{"pass", "adds", "resolution", "steps", "method", "noise", "cause"}};
    if (explanation.passes.front().change) rows[0].emplace_back("change from airlight's");
    for (const PassError& pass : explanation.passes) {
        rows.push_back({pass.name, percent(pass.added), percent(pass.resolution), percent(pass.steps),
                        percent(pass.method), percent(pass.noise), pass.cause});
        if (pass.change) rows.back().push_back(percent(*pass.change));
    }
    print_table(rows);
}

void print_regions(const SuiteResult& suite) {
    std::vector<std::vector<std::string>> rows = {{"mean error by region", "sky", "horizon", "sun", "ground"}};
    for (const SceneResult& scene : suite.scenes) {
        if (!scene.comparison) continue;
        std::vector<std::string> row = {scene.name};
        const std::vector<Region>& regions = scene.comparison->regions;
        for (std::size_t i = 1; i < rows.front().size(); ++i) {
            const auto region = std::ranges::find(regions, rows.front()[i], &Region::name);
            row.push_back(region == regions.end() ? "-" : percent(region->mean_error));
        }
        rows.push_back(row);
    }
    if (rows.size() == 1) return;
    print_out("\n");
    print_table(rows);
}

void print_suite(const SuiteResult& suite, const std::filesystem::path& folder) {
    std::vector<std::vector<std::string>> rows = {
        {"scene", "verdict", "mean error", "noise", "unreliable", "bias by channel", "judged by"}};
    for (const SceneResult& scene : suite.scenes) {
        rows.push_back({scene.name, verdict_in_words(scene)});
        if (const std::optional<Comparison>& found = scene.comparison) {
            rows.back().insert(rows.back().end(), {percent(found->mean_error), percent(found->noise),
                                                   std::to_string(found->regions.front().unreliable),
                                                   signed_percents(found->bias), scene.judged_by});
        }
        if (!scene.standard_mean_error || !scene.high_mean_error) continue;
        rows.back().insert(rows.back().end(), {percent(*scene.standard_mean_error), percent(*scene.high_mean_error)});
        if (rows.front().size() < rows.back().size()) rows.front().insert(rows.front().end(), {"standard", "high"});
    }
    print_table(rows);
    print_regions(suite);
    for (const SceneResult& scene : suite.scenes) {
        if (scene.scale != 1)
            print_out("\n{}: the tested image was divided by {:.5g}\n", printable(scene.name), scene.scale);
        if (scene.explanation) print_explanation(scene.name, *scene.explanation);
        if (!scene.diagnosis) continue;
        print_out("\n{}: ", printable(scene.name));
        print_diagnosis(*scene.diagnosis);
    }
    if (suite.diagnosis && !suite.diagnosis->views.empty()) {
        print_out("\n");
        print_diagnosis(*suite.diagnosis);
    }
    print_out("\nThe report is {}\n", printable((folder / "report.html").string()));
}

Status run(const ValidateCommand& command) {
    ValidateOptions options = command.options;
    const SuiteResult suite = [&] {
        ProgressLine line("");
        options.overrides = command.scene.all_overrides();
        options.sweeps = command.scene.sweeps;
        options.sampling = line.watch(command.renderer.sampling());
        options.estimator = command.renderer.estimator();
        options.device = command.renderer.device;
        options.capture = command.capture.options();
        options.on_scene = [&](const std::string& name) { line.relabel(printable(name)); };
        return validate({command.inputs.begin(), command.inputs.end()}, options);
    }();
    if (command.json) {
        print_out("{}\n", to_json(suite));
    } else {
        print_suite(suite, options.output);
    }
    std::fflush(results());
    if (suite.diagnosis) warn(suite.diagnosis->warnings);
    for (const SceneResult& scene : suite.scenes) {
        for (const std::string& message : scene.messages)
            fmt::print(stderr, "airlight: {}\n", printable(scene.name + ": " + message));
    }
    return std::array{Status::done, Status::too_noisy, Status::differs, Status::error, Status::error}.at(
        static_cast<std::size_t>(suite.finding));
}

}  // namespace

Command add_validate(CLI::App& app) {
    const auto typed = std::make_shared<ValidateCommand>();
    ValidateOptions& options = typed->options;
    CLI::App& command =
        *app.add_subcommand("validate", "Judge the real-time path against the references, and write a report");
    command.footer("Example:\n  airlight validate scenes -o report");
    command.add_option("scenes", typed->inputs, "Scene files, or folders of them")->required();
    add_path(command, "-o,--output", options.output, "FOLDER", "Where the report and the images go (report)");
    add_path(command, "--references", options.references, "FOLDER",
             "The stored references (reference, in the scenes' folder or beside it)");
    add_path(command, "--images", options.images, "FOLDER", "Judge an engine's captures, named as the scenes are");
    command.add_flag("--update", options.update, "Render the references again, and store those that are no noisier");
    command.add_flag("--accept", options.accept, "Record the present error as the known one");
    command.add_flag("--explain", options.explain,
                     "Say how much error each pass adds, or for a capture or your own shader, name its causes");
    add_ignore_region(command, options.ignore_regions);
    add_number(command, "--tolerance", options.tolerance, 0, 1e6,
               "The relative error allowed beyond noise, in place of each scene's tolerance and known error");
    typed->capture.add_to(command);
    typed->renderer.add_to(command, 0);
    typed->scene.add_to(command);
    typed->scene.add_sweep_to(command);
    add_json_flag(command, typed->json);
    return {&command, [typed] { return run(*typed); }};
}

}  // namespace airlight::cli
