#include "suite/cases.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "scene/provenance.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight {
namespace {

namespace fs = std::filesystem;

/// Two images with their errors, and the four planes of their comparison.
constexpr double bytes_per_value = 8 * sizeof(float);

std::vector<fs::path> files_in(const fs::path& folder) {
    std::error_code failure;
    std::vector<fs::path> files;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, failure)) {
        if (!entry.path().filename().string().starts_with('.')) files.push_back(entry.path());
    }
    if (failure) throw Error(fmt::format("cannot read {}: {}", folder.string(), failure.message()));
    std::sort(files.begin(), files.end());
    return files;
}

std::vector<fs::path> scene_files(const fs::path& input) {
    std::error_code ignored;
    if (!fs::is_directory(input, ignored)) return {input};
    std::vector<fs::path> files = files_in(input);
    std::erase_if(files, [](const fs::path& file) { return lower_case(file.extension().string()) != ".toml"; });
    if (files.empty()) throw Error(fmt::format("{} holds no .toml scene", input.string()));
    return files;
}

fs::path usual_references(const fs::path& scene_file) {
    const fs::path within = scene_file.parent_path() / "reference";
    const fs::path beside = (scene_file.parent_path() / ".." / "reference").lexically_normal();
    std::error_code ignored;
    return !fs::is_directory(within, ignored) && fs::is_directory(beside, ignored) ? beside : within;
}

fs::path find_capture(const fs::path& folder, const std::string& stem) {
    const std::vector<fs::path> files = files_in(folder);
    // The last two are looked for only to say why they will not do.
    for (const std::vector<std::string>& endings :
         {std::vector<std::string>{".exr", ".pfm", ".hdr"}, {"-realtime.exr"}, {".png"}, {".jpg"}}) {
        std::vector<fs::path> found;
        std::ranges::copy_if(files, std::back_inserter(found), [&](const fs::path& file) {
            const std::string name = lower_case(file.filename().string());
            return name.starts_with(lower_case(stem)) && std::ranges::count(endings, name.substr(stem.size())) > 0;
        });
        if (found.size() > 1)
            throw Error(fmt::format("both {} and {} are captures of {}. Remove one", found[0].string(),
                                    found[1].string(), stem));
        if (!found.empty()) return found[0];
    }
    throw Error(
        fmt::format("{0} holds no capture of {1}: it should be {1}.exr, {1}.hdr or {1}.pfm", folder.string(), stem));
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

}  // namespace

std::vector<Case> load_cases(const std::vector<fs::path>& inputs, const ValidateOptions& options) {
    std::vector<Case> cases;
    std::set<std::string> names;
    std::set<fs::path> references;
    std::map<fs::path, fs::path> scene_of_capture;
    for (const fs::path& input : inputs) {
        for (const fs::path& file : scene_files(input)) {
            const std::string stem = file.stem().string();
            Case one{stem, load_scene(file, options.overrides)};
            for (int copy = 2; !names.insert(lower_case(one.name)).second; ++copy)
                one.name = fmt::format("{}-{}", stem, copy);
            one.scene.render.sky = Transport::Sky::volume;  // the cached sky is not the truth
            one.shrink = std::exchange(one.scene.validate.shrink, 1);
            for (int& side : one.scene.camera.resolution) side = std::max(side / one.shrink, 1);
            if (options.images.empty()) one.qualities = in_both_qualities(file, options.overrides, one.scene);
            try {
                ReferenceRenderer::check_camera(one.scene);
                check_image_memory(one.scene,
                                   bytes_per_value * static_cast<double>(channel_names(one.scene.spectrum).size()));
            } catch (const Error& error) {
                throw Error(fmt::format("{}: {}", file.string(), error.what()));
            }
            one.reference = (options.references.empty() ? usual_references(file) : options.references) /
                            ((one.shares_reference() ? one.scene.validate.reference : stem) + ".exr");
            if (options.update && !one.shares_reference() &&
                !references.insert(fs::weakly_canonical(one.reference)).second) {
                throw Error(fmt::format("two scenes would be stored as {}. Rename one", one.reference.string()));
            }
            one.known_error = (options.images.empty() ? file.parent_path() : options.images) / (stem + ".known.json");
            if (!options.images.empty()) one.capture = find_capture(options.images, stem);
            const fs::path whole = fs::weakly_canonical(file);
            if (!one.capture.empty() && scene_of_capture.try_emplace(one.capture, whole).first->second != whole)
                throw Error(fmt::format("two scenes would be judged by {}. Rename one", one.capture.string()));
            one.inputs = input_files(one.scene);
            cases.push_back(std::move(one));
        }
    }
    // A reference is rendered again before any scene that shares it is judged.
    std::stable_partition(cases.begin(), cases.end(), [](const Case& one) { return !one.shares_reference(); });
    if (cases.empty()) throw Error("name at least one scene");
    return cases;
}

}  // namespace airlight
