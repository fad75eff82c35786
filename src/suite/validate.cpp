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

/// Otherwise the last run's passes would be published as this one's.
void replace_earlier_report(const std::vector<std::filesystem::path>& inputs, const ValidateOptions& options,
                            const Error& error) {
    if (!exists(options.output / "report.json") || !exists(options.output / "junit.xml")) return;
    const std::vector<Case> whole = {{.name = "suite", .inputs = inputs}};
    Report report(whole, options, "");
    report.add({{"suite", Finding::error, {error.what()}}});
    report.finish();
}

SuiteResult judge_all(const std::vector<Case>& cases, const ValidateOptions& options, bool& has_reported) {
    const ProtectedInputs protect(inputs_of(cases));
    References references(options);
    Judge judge(options, references);
    for (const Case& one : cases) check_can_store(one, options);
    Report report(cases, options, judge.device_name());
    has_reported = true;
    for (const Case& one : cases) {
        if (judge.is_asked_to_stop()) break;
        if (options.on_scene) options.on_scene(one.name);
        report.add(judge(one));
    }
    if (!judge.is_asked_to_stop()) references.finish_update();
    return report.finish(judge.diagnose_sweep());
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
    bool has_reported = false;
    try {
        return judge_all(load_cases(inputs, options), options, has_reported);
    } catch (const Error& error) {
        if (!has_reported) replace_earlier_report(inputs, options, error);
        throw;
    }
}

}  // namespace airlight
