#include <algorithm>
#include <memory>
#include <set>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "cli/options.hpp"
#include "cli/progress.hpp"
#include "cli/reporting.hpp"
#include "files/output_file.hpp"
#include "files/text_file.hpp"
#include "image/drawing.hpp"

namespace airlight::cli {
namespace {

namespace fs = std::filesystem;

struct ValidateOptions {
    std::vector<std::string> inputs;
    std::string folder = "report";
    SceneOptions scene;
    RendererOptions renderer;
    std::optional<double> tolerance;
    bool json = false;
};

struct Case {
    std::string name;
    Scene scene;
    RealtimeImage realtime;
};

constexpr std::array case_files = {"reference.exr", "realtime.exr", "reference.png", "realtime.png", "difference.png"};

std::vector<fs::path> scene_files(const std::string& input) {
    std::error_code failure;
    if (!fs::is_directory(input, failure)) return {input};
    std::vector<fs::path> files;
    for (const fs::directory_entry& entry : fs::directory_iterator(input, failure)) {
        const std::string name = lower_case(entry.path().filename().string());
        if (name.ends_with(".toml") && !name.starts_with('.')) files.push_back(entry.path());
    }
    if (failure) throw Error(fmt::format("cannot read {}: {}", input, failure.message()));
    if (files.empty()) throw Error(fmt::format("{} holds no .toml scene", input));
    std::sort(files.begin(), files.end());
    return files;
}

std::vector<Case> load_cases(const ValidateOptions& options) {
    std::vector<Case> cases;
    std::set<std::string> taken;
    for (const std::string& input : options.inputs) {
        for (const fs::path& file : scene_files(input)) {
            std::string name = file.stem().string();
            for (int copy = 2; !taken.insert(lower_case(name)).second; ++copy) {
                name = fmt::format("{}-{}", file.stem().string(), copy);
            }
            cases.push_back({name, options.scene.load(file)});
            try {
                ReferenceRenderer::check_camera(cases.back().scene);
            } catch (const Error& error) {
                throw Error(fmt::format("{}: {}", file.string(), error.what()));
            }
        }
    }
    return cases;
}

class Validator {
public:
    explicit Validator(const ValidateOptions& options) : options_(options), folder_(options.folder) {}

    /// Everything that can go wrong quickly comes before the first reference.
    Status run() {
        std::vector<Case> cases = load_cases(options_);
        RealtimeRenderer gpu(options_.renderer.device);
        for (Case& one : cases) one.realtime = gpu.render(one.scene);
        prepare_folder(cases);

        for (const Case& one : cases) {
            if (!interrupted()) judge(one, gpu.device_name());
        }
        if (interrupted() && verdict_ == Verdict::pass) verdict_ = Verdict::inconclusive;
        write_png(contact_sheet(panels_), folder_ / "overview.png");
        const Json json = {{"verdict", to_string(verdict_)}, {"folder", options_.folder}, {"scenes", scenes_}};
        write_whole(folder_ / "report.json", json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
        if (options_.json) {
            print_json(json);
        } else {
            print_table(rows_);
            fmt::print("\nThe pictures are in {}\n", printable((folder_ / "overview.png").string()));
        }
        return status_of(verdict_);
    }

private:
    fs::path path_of(const Case& one, const char* file) const { return folder_ / fmt::format("{}-{}", one.name, file); }

    void prepare_folder(const std::vector<Case>& cases) const {
        std::error_code failure;
        fs::create_directories(folder_, failure);
        if (failure) throw Error(fmt::format("cannot make the folder {}: {}", options_.folder, failure.message()));
        check_writable(folder_ / "overview.png");
        check_writable(folder_ / "report.json");
        for (const Case& one : cases) {
            for (const char* file : case_files) check_writable(path_of(one, file));
        }
    }

    void judge(const Case& one, const std::string& device) {
        const ReferenceImage reference =
            ReferenceRenderer(one.scene, options_.renderer.estimator())
                .render(ProgressLine(printable(one.name)).watch(options_.renderer.sampling()));
        const Comparison comparison =
            compare(reference.image, one.realtime.image, options_.tolerance.value_or(one.scene.validate.tolerance));
        if (verdict_ != Verdict::fail && comparison.verdict != Verdict::pass) verdict_ = comparison.verdict;
        write_images(one, reference.image, difference_scale(comparison));

        Json json = {{"name", one.name}};
        json.update(to_json(comparison));
        json["reference"] = report(reference.outcome, "pixels of " + printable(one.name));
        json["realtime"] = report(one.realtime.report, device);
        scenes_.push_back(json);
        rows_.push_back({one.name, percent(comparison.mean_error), percent(comparison.noise),
                         signed_percents(comparison.bias), signed_percents({comparison.worst.error}),
                         percent(comparison.tolerance), to_string(comparison.verdict)});
    }

    void write_images(const Case& one, const Image& reference, double scale) {
        const Image& realtime = one.realtime.image;
        const double exposure = automatic_exposure(reference) * std::exp2(one.scene.camera.exposure_stops);
        const std::vector<Panel>& row = panels_.emplace_back(
            std::vector<Panel>{{one.name + ": path-traced", tone_map(reference, exposure)},
                               {"real-time", tone_map(realtime, exposure)},
                               {"error of real-time", difference_picture(reference, realtime, scale)}});
        write_exr(reference, path_of(one, case_files[0]));
        write_exr(realtime, path_of(one, case_files[1]));
        for (std::size_t i = 0; i < row.size(); ++i) write_png(row[i].picture, path_of(one, case_files.at(2 + i)));
    }

    const ValidateOptions& options_;
    fs::path folder_;
    Verdict verdict_ = Verdict::pass;
    Json scenes_ = Json::array();
    std::vector<std::vector<Panel>> panels_;
    std::vector<std::vector<std::string>> rows_ = {
        {"scene", "mean error", "noise", "bias by channel", "worst block", "tolerance", "verdict"}};
};

}  // namespace

Command add_validate(CLI::App& app) {
    const auto options = std::make_shared<ValidateOptions>();
    CLI::App& command = *app.add_subcommand("validate", "Render scenes with both methods, and report the difference");
    command.footer("Example:\n  airlight validate scenes --time 20 -o report");
    command.add_option("scenes", options->inputs, "Scene files, or folders of them")->required();
    command.add_option("-o,--output", options->folder, "Where the images and the report go (report)")
        ->type_name("FOLDER");
    add_number(command, "--tolerance", options->tolerance, 0, 1e6,
               "The relative error allowed beyond noise (each scene's validate.tolerance)");
    options->renderer.add_to(command, 64);
    options->scene.add_to(command);
    add_json_flag(command, options->json);
    return {&command, [options] { return Validator(*options).run(); }};
}

}  // namespace airlight::cli
