#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "airlight/compare.hpp"
#include "airlight/diagnose.hpp"
#include "airlight/explain.hpp"

namespace airlight {

struct ValidateOptions {
    std::vector<std::string> overrides;  ///< As for `--set`, for every scene
    std::filesystem::path output = "report";
    std::filesystem::path references;  ///< By default, `reference` in each scene's folder or beside it
    std::filesystem::path images;      ///< Captures to judge, in place of the real-time path's images
    CaptureOptions capture;
    std::optional<double> tolerance;  ///< In place of each scene's tolerance and known error
    bool update = false;              ///< Renders the references again, and stores those that are no noisier
    bool accept = false;              ///< Records the present error as the known one
    bool explain = false;             ///< By pass for airlight's sky, and by cause for a capture or a user's shader

    /// With a limit, and without `update`, references are rendered for this run and the stored ones are left alone.
    Sampling sampling;
    Estimator estimator = Estimator::fast;
    DeviceOptions device;
    std::function<void(const std::string& scene)> on_scene;
    std::vector<std::string> ignore_regions;  ///< Besides each scene's `validate.ignore`
    std::vector<std::string> sweeps;          ///< Each is KEY=LIST. Every scene is judged at every combination
};

/// From the least severe to the most.
enum class Finding { pass, inconclusive, fail, stale, error };

const char* to_string(Finding finding);

/// How a figure of a region has moved from its known value.
struct Drift {
    std::string region;
    std::string figure;  ///< A channel, for its bias, or "worst pixel" or "brightest pixel"
    double known = 0;
    double found = 0;
    double allowed = 0;
    bool reliable = true;  ///< False if it rests on pixels whose error bars cannot be trusted
    double factor = 1;     ///< How many times as bright it is as it was, but for the worst pixel
};

struct SceneResult {
    std::string name;
    Finding finding{};
    std::vector<std::string> messages;  ///< Why it did not pass, and any warnings
    double severity = 0;                ///< The worst error over what is allowed. Above 1 fails
    std::optional<Comparison> comparison;
    std::optional<Drift> drift;  ///< The worst, if there is a known error
    std::optional<Explanation> explanation;
    FrameReport frame;
    double samples = 0;  ///< Of the reference's pixels
    double seconds = 0;
    double scale = 1;  ///< What the tested image was divided by
    std::optional<Diagnosis> diagnosis;
    std::optional<double> standard_mean_error;  ///< The mean errors of the two qualities, with `validate.high_error`
    std::optional<double> high_mean_error;
    std::string judged_by;           ///< Such as "known error" or "tolerance 5.00%"
    std::vector<std::string> swept;  ///< Its place in the sweep, as KEY=VALUE
};

/// The finding as a person should read it: a pass that only says that a known error holds is "unchanged".
const char* verdict_in_words(const SceneResult& result);

struct SuiteResult {
    Finding finding{};  ///< The most severe
    std::string device;
    std::vector<SceneResult> scenes;
    std::optional<Diagnosis> diagnosis;  ///< Of a whole sweep, in place of each scene's
};

/// Judges scene files, or folders of them. Into the output folder go report.html, report.json, junit.xml, overview.png
/// and each scene's images. The first three are kept up to date on the way, so they never tell of an earlier run.
SuiteResult validate(const std::vector<std::filesystem::path>& inputs, const ValidateOptions& options);

std::string to_json(const SuiteResult& result);
std::string to_junit(const SuiteResult& result);

}  // namespace airlight
