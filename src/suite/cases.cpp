#include "suite/cases.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "scene/provenance.hpp"
#include "scene/sweep.hpp"
#include "spectrum/spectrum.hpp"
#include "suite/scene_files.hpp"

namespace airlight {
namespace {

namespace fs = std::filesystem;

/// Two images with their errors, and the four planes of their comparison.
constexpr double bytes_per_value = 8 * sizeof(float);

fs::path usual_references(const fs::path& scene_file) {
    const fs::path within = scene_file.parent_path() / "reference";
    const fs::path beside = (scene_file.parent_path() / ".." / "reference").lexically_normal();
    std::error_code ignored;
    return !fs::is_directory(within, ignored) && fs::is_directory(beside, ignored) ? beside : within;
}

/// The file is read again for each, since the quality sets other defaults.
std::vector<Scene> in_both_qualities(const fs::path& file, std::vector<std::string> overrides, const Scene& judged) {
    if (judged.validate.high_error == 0 || judged.realtime.sky != RealtimeSettings::Sky::luts) return {};
    std::vector<Scene> both;
    for (const char* quality : {"realtime.quality=standard", "realtime.quality=high"}) {
        overrides.emplace_back(quality);
        both.emplace_back(load_scene(file, overrides)).camera.resolution = judged.camera.resolution;
        overrides.pop_back();
    }
    return both;
}

Case load_case(const fs::path& file, const SweepPoint& point, const ValidateOptions& options) {
    const std::vector<std::string> overrides = overrides_at(options.overrides, point);
    const std::string stem = file.stem().string() + point.suffix;
    Case one{.name = stem, .scene = load_scene(file, overrides), .swept = point.overrides};
    one.scene.render.sky = Transport::Sky::volume;  // the cached sky is not the truth
    one.shrink = std::exchange(one.scene.validate.shrink, 1);
    for (int& side : one.scene.camera.resolution) side = std::max(side / one.shrink, 1);
    if (options.images.empty()) one.qualities = in_both_qualities(file, overrides, one.scene);
    try {
        ReferenceRenderer::check_camera(one.scene);
        check_image_memory(one.scene, bytes_per_value * static_cast<double>(channel_names(one.scene.spectrum).size()));
    } catch (const Error& error) {
        throw Error(fmt::format("{}: {}", file.string(), error.what()));
    }
    one.reference = (options.references.empty() ? usual_references(file) : options.references) /
                    ((one.shares_reference() ? one.scene.validate.reference + point.suffix : stem) + ".exr");
    one.known_error = (options.images.empty() ? file.parent_path() : options.images) / (stem + ".known.json");
    if (!options.images.empty()) one.capture = find_capture(options.images, stem);
    one.inputs = input_files(one.scene);
    return one;
}

}  // namespace

std::vector<Case> load_cases(const std::vector<fs::path>& inputs, const ValidateOptions& options) {
    const std::vector<SweepPoint> points = sweep_points(options.sweeps);
    std::vector<Case> cases;
    std::set<std::string> names;
    std::set<fs::path> references;
    std::map<fs::path, fs::path> scene_of_capture;
    const auto add = [&](Case one, const fs::path& whole) {
        const std::string stem = one.name;
        for (int copy = 2; !names.insert(lower_case(one.name)).second; ++copy)
            one.name = fmt::format("{}-{}", stem, copy);
        if (options.update && !one.shares_reference() && !references.insert(fs::weakly_canonical(one.reference)).second)
            throw Error(fmt::format("two scenes would be stored as {}. Rename one", one.reference.string()));
        if (!one.capture.empty() && scene_of_capture.try_emplace(one.capture, whole).first->second != whole)
            throw Error(fmt::format("two scenes would be judged by {}. Rename one", one.capture.string()));
        cases.push_back(std::move(one));
    };
    for (const fs::path& input : inputs) {
        for (const fs::path& file : scene_files(input)) {
            for (const SweepPoint& point : points) add(load_case(file, point, options), fs::weakly_canonical(file));
        }
    }
    // A reference is rendered again before any scene that shares it is judged.
    std::stable_partition(cases.begin(), cases.end(), [](const Case& one) { return !one.shares_reference(); });
    if (cases.empty()) throw Error("name at least one scene");
    return cases;
}

}  // namespace airlight
