#include "suite/report.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include <fmt/format.h>

#include "analysis/capture.hpp"
#include "analysis/difference_picture.hpp"
#include "files/output_file.hpp"

namespace airlight {
namespace {

namespace fs = std::filesystem;

constexpr std::array case_files = {"reference.exr", "realtime.exr", "reference.png", "realtime.png", "difference.png"};
constexpr std::array suite_files = {"overview.png", "report.json", "junit.xml", "report.html"};
/// The summaries are written again once this many times as long has passed as that takes.
constexpr int work_per_summary = 10;

std::vector<fs::path> named_files(const std::vector<Case>& cases, const ValidateOptions& options) {
    std::vector<fs::path> files = {options.output / suite_files[0], options.device.shaders / "any",
                                   options.images / "any"};
    for (const Case& one : cases) {
        for (const fs::path& input : one.inputs) files.push_back(input / "any");  // it may be a folder
        files.insert(files.end(), {one.reference, one.known_error});
    }
    std::erase(files, "");
    return files;
}

/// `side` pixels each way are shown as one.
std::vector<Panel> panels_of(const Case& one, const Judged& judged, double exposure, double scale, int side) {
    const Image reference = shrunk(judged.reference, side);
    const Image test = shrunk(judged.test, side);
    const int zoom = readable_zoom(reference);
    std::vector<std::uint8_t> ignored(reference.pixel_count());
    for (std::size_t pixel = 0; pixel < judged.ignored.size(); ++pixel)
        ignored[pixel / judged.test.width / side * test.width + pixel % judged.test.width / side] |=
            judged.ignored[pixel];
    const std::string judged_name = one.capture.empty() ? "real-time" : "capture";
    return {{one.name, enlarged(tone_map(reference, exposure), zoom)},
            {judged_name, enlarged(tone_map(test, exposure), zoom)},
            {"error of " + judged_name, enlarged_difference(reference, test, scale, zoom, ignored)}};
}

}  // namespace

Report::Report(const std::vector<Case>& cases, const ValidateOptions& options, std::string device)
    : cases_(cases),
      folder_(options.output),
      published_(folder_, named_files(cases, options)),
      suite_{.device = std::move(device)},
      page_(cases.size()) {
    std::vector<fs::path> references;
    for (const Case& one : cases) {
        references.push_back(one.reference);
        suite_.scenes.push_back({one.name, Finding::inconclusive, {"the run ended before it was judged"}});
    }
    const ProtectedInputs stored(references);
    make_folder(folder_);
    for (const char* file : suite_files) check_writable(folder_ / file);
    for (const Case& one : cases) {
        check_writable(path_of(one, case_files[0]));
        if (one.capture.empty()) check_writable(path_of(one, case_files[1]));
        for (const char* file : std::span(case_files).subspan(2)) check_writable(path_of(one, file));
    }
    fs::remove(folder_ / suite_files[0]);
    write_summaries();
}

fs::path Report::path_of(const Case& one, const char* file) const {
    return folder_ / fmt::format("{}-{}", one.name, file);
}

void Report::add(const Judged& judged) {
    const Case& one = cases_.at(judged_);
    if (const std::optional<Comparison>& comparison = judged.result.comparison) {
        const double exposure = automatic_exposure(judged.reference) * std::exp2(one.scene.camera.exposure_stops);
        const double scale = difference_scale(*comparison);
        write_images(one, judged, exposure, scale);
        const int side = page_.add_images(judged_, judged, exposure, scale);
        panels_.push_back(panels_of(one, judged, exposure, scale, side));
    }
    suite_.scenes.at(judged_++) = judged.result;
    if (Clock::now() >= next_summaries_ && judged_ < cases_.size()) write_summaries();
}

SuiteResult Report::finish(std::optional<Diagnosis> of_sweep) {
    const SignalHold hold;
    suite_.diagnosis = std::move(of_sweep);
    write_summaries();
    write_png(panels_.empty() ? filled_picture(1, 1, backdrop) : contact_sheet(panels_), folder_ / suite_files[0]);
    return suite_;
}

void Report::write_images(const Case& one, const Judged& judged, double exposure, double scale) const {
    write_exr(judged.reference, path_of(one, case_files[0]));
    if (one.capture.empty()) write_exr(judged.test, path_of(one, case_files[1]));
    write_png(tone_map(judged.reference, exposure), path_of(one, case_files[2]));
    write_png(tone_map(judged.test, exposure), path_of(one, case_files[3]));
    write_png(enlarged_difference(judged.reference, judged.test, scale, 1, judged.ignored),
              path_of(one, case_files[4]));
}

void Report::write_summaries() {
    const SignalHold hold;
    const Clock::time_point start = Clock::now();
    suite_.finding = std::ranges::max(suite_.scenes, {}, &SceneResult::finding).finding;
    SuiteResult published = suite_;
    for (SceneResult& scene : published.scenes)
        std::ranges::transform(scene.messages, scene.messages.begin(), std::cref(published_));
    write_whole(folder_ / suite_files[1], to_json(published) + "\n");
    write_whole(folder_ / suite_files[2], to_junit(published));
    page_.write(published, folder_ / suite_files[3]);
    next_summaries_ = Clock::now() + work_per_summary * (Clock::now() - start);
}

}  // namespace airlight
