#include "airlight/validate.hpp"

#include <array>

#include "airlight/error.hpp"
#include "analysis/view_geometry.hpp"
#include "files/output_file.hpp"
#include "suite/judge.hpp"
#include "suite/report.hpp"

namespace airlight {
namespace {

std::vector<std::filesystem::path> inputs_of(const std::vector<Case>& cases) {
    std::vector<std::filesystem::path> files;
    for (const Case& one : cases) {
        files.insert(files.end(), one.inputs.begin(), one.inputs.end());
        files.push_back(one.capture);
    }
    return files;
}

void check_can_store(const Case& one, const ValidateOptions& options) {
    if (options.update) {
        make_folder(one.reference.parent_path());
        check_writable(one.reference);
    }
    if (options.update || options.accept) check_writable(one.known_error);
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
    const ProtectedInputs protect(inputs_of(cases));
    References references(options);
    Judge judge(options, references);
    for (const Case& one : cases) check_can_store(one, options);
    Report report(cases, options, judge.device_name());
    for (const Case& one : cases) {
        if (judge.is_asked_to_stop()) break;
        if (options.on_scene) options.on_scene(one.name);
        report.add(judge(one));
    }
    if (!judge.is_asked_to_stop()) references.finish_update();
    return report.finish();
}

}  // namespace airlight
