#include "airlight/validate.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "analysis/difference_picture.hpp"
#include "analysis/view_geometry.hpp"
#include "files/output_file.hpp"
#include "image/drawing.hpp"
#include "suite/judge.hpp"
#include "suite/page.hpp"

namespace airlight {
namespace {

constexpr std::array case_files = {"reference.exr", "realtime.exr", "reference.png", "realtime.png", "difference.png"};
constexpr std::array suite_files = {"overview.png", "report.json", "junit.xml", "report.html"};
/// In the overview, a picture that is under half of this is enlarged.
constexpr int least_panel_side = 240;

std::filesystem::path path_of(const ValidateOptions& options, const Case& one, const char* file) {
    return options.output / fmt::format("{}-{}", one.name, file);
}

void prepare_outputs(const std::vector<Case>& cases, const ValidateOptions& options) {
    make_folder(options.output);
    for (const char* file : suite_files) check_writable(options.output / file);
    for (const Case& one : cases) {
        for (const char* file : case_files) check_writable(path_of(options, one, file));
        if (options.update) {
            make_folder(one.reference.parent_path());
            check_writable(one.reference);
        }
        if (options.update || options.accept) check_writable(one.known_error);
    }
}

std::vector<Panel> write_images(const Case& one, const Judged& judged, const ValidateOptions& options,
                                double exposure) {
    const double scale = difference_scale(*judged.result.comparison);
    const std::string judged_name = one.capture.empty() ? "real-time" : "capture";
    std::vector<Panel> row = {{one.name, tone_map(judged.reference, exposure)},
                              {judged_name, tone_map(judged.test, exposure)},
                              {"error of " + judged_name, difference_picture(judged.reference, judged.test, scale)}};
    write_exr(judged.reference, path_of(options, one, case_files[0]));
    if (one.capture.empty()) write_exr(judged.test, path_of(options, one, case_files[1]));
    for (std::size_t i = 0; i < row.size(); ++i) write_png(row[i].picture, path_of(options, one, case_files.at(2 + i)));

    const int zoom = std::max(least_panel_side / std::max(judged.reference.width, judged.reference.height), 1);
    for (std::size_t i = 0; i < 2; ++i) row[i].picture = enlarged(row[i].picture, zoom);
    if (zoom > 1) row[2].picture = enlarged_difference(judged.reference, judged.test, scale, zoom);
    return row;
}

}  // namespace

const char* to_string(Finding finding) {
    return std::array{"pass", "inconclusive", "fail", "stale", "error"}.at(static_cast<std::size_t>(finding));
}

const char* verdict_in_words(const SceneResult& result) {
    return result.finding == Finding::pass && result.drift ? "unchanged" : to_string(result.finding);
}

SuiteResult validate(const std::vector<std::filesystem::path>& inputs, const ValidateOptions& options) {
    if (!options.images.empty() && !options.device.shaders.empty())
        throw Error("--images judges finished captures, so it cannot go with --shaders");
    check_region_names(options.ignore_regions);
    const std::vector<Case> cases = load_cases(inputs, options);
    Judge judge(options);
    prepare_outputs(cases, options);

    SuiteResult suite{.device = judge.device_name()};
    Page page;
    std::vector<std::vector<Panel>> panels;
    for (const Case& one : cases) {
        const bool stop = judge.interrupted() || (options.sampling.on_progress && !options.sampling.on_progress({}));
        if (options.on_scene) options.on_scene(one.name);
        const Judged judged = stop ? Judged{{one.name, Finding::inconclusive, {"interrupted"}}} : judge(one);
        double exposure = 1;
        if (judged.result.comparison) {
            exposure = automatic_exposure(judged.reference) * std::exp2(one.scene.camera.exposure_stops);
            panels.push_back(write_images(one, judged, options, exposure));
        }
        page.add(judged, exposure);
        suite.finding = std::max(suite.finding, judged.result.finding);
        suite.scenes.push_back(judged.result);
    }
    write_png(panels.empty() ? filled_picture(1, 1, backdrop) : contact_sheet(panels), options.output / suite_files[0]);
    write_whole(options.output / suite_files[1], to_json(suite) + "\n");
    write_whole(options.output / suite_files[2], to_junit(suite));
    write_whole(options.output / suite_files[3], page.html(suite));
    return suite;
}

}  // namespace airlight
