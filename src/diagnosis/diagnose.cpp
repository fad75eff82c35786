#include "airlight/diagnose.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <tbb/task_arena.h>

#include "airlight/error.hpp"
#include "analysis/capture.hpp"
#include "analysis/view_geometry.hpp"
#include "diagnosis/findings.hpp"
#include "diagnosis/search.hpp"

namespace airlight {
namespace {

constexpr std::uint64_t usual_samples = 24;
constexpr double usual_seconds = 2;
/// Between calibrations. The model is least true far from the last one, so the first cause that is found gets its own.
constexpr std::array expansions_by_round = {1, 3, 3};

/// What the reference would trace for a candidate.
std::string physics_of(const Candidate& candidate, const Fitter& fitter) {
    const Theory theory = fitter.theory_of(candidate.terms);
    return to_toml(theory.scene) + (theory.marching.has_scenery ? "" : "bare");
}

bool is_near(const Candidate& a, const Candidate& b) {
    constexpr double few_steps = 3;
    const auto is_close = [&](const Term& one, const Term& other) {
        const auto within = [&](double x, double y) { return std::abs(x - y) <= few_steps * one.hypothesis->step; };
        return one.hypothesis == other.hypothesis &&
               (!one.hypothesis->marches || std::ranges::equal(one.values, other.values, within));
    };
    return std::ranges::equal(a.terms, b.terms, is_close);
}

/// The model favours the theory that it is calibrated at. So it is calibrated at each of the close leaders in turn, and
/// is left at the one that then does best, which is returned.
Candidate calibrate_at_leader(const std::vector<Candidate>& ranked, const Fitter& fitter, ForwardModel& model) {
    constexpr double close_score = 0.1;
    constexpr std::size_t most_leaders = 3;
    std::set<std::string> tried;
    std::optional<ForwardModel> best_model;
    Candidate best;
    double best_score = HUGE_VAL;
    for (const Candidate& leader : ranked) {
        if (leader.score() > ranked.front().score() + close_score || tried.size() == most_leaders) break;
        std::string keys;
        for (const Hypothesis* one : leader.hypotheses()) keys += one->key;
        if (!tried.insert(keys).second) continue;
        model.calibrate(fitter.theory_of(leader.terms));
        Candidate refitted = fitter.fit(fitter.evaluate(leader.terms), 3, Fitter::Free::all);
        refitted.tenable = true;  // a term that has come to nothing is dropped later
        const double score = refitted.score();
        if (best_model && score >= best_score) continue;
        best_model = model;
        best = leader;
        best_score = score;
    }
    model = best_model.value_or(model);
    return best;
}

/// Searches, traces the reference at the best theory, and searches again from there.
std::vector<Candidate> explanations(const Hypotheses& hypotheses, const Fitter& fitter, ForwardModel& model) {
    CauseSearch search(hypotheses, fitter);
    Candidate calibrated;
    for (const int expansions : expansions_by_round) {
        search.run(expansions);
        if (physics_of(search.best(), fitter) == physics_of(calibrated, fitter) || is_near(search.best(), calibrated))
            continue;
        calibrated = calibrate_at_leader(search.ranked(), fitter, model);
        search.refit();
    }
    return search.ranked();
}

Hypotheses hypotheses_for(const Scene& scene, const Evidence& evidence) {
    Hypotheses all;
    add_capture_hypotheses(all, evidence);
    add_method_hypotheses(all, scene);
    add_constituent_hypotheses(all, scene);
    add_view_hypotheses(all, scene);
    return all;
}

void check_channels(const Scene& scene, const Image& capture) {
    const std::vector<std::string> channels = channel_names(scene.spectrum);
    if (capture.channels != channels) {
        throw Error(fmt::format("the capture has the channels {}, but the scene has {}",
                                fmt::join(capture.channels, ", "), fmt::join(channels, ", ")));
    }
    if (channels.size() > Packet::size)
        throw Error(fmt::format("a diagnosis takes {} wavelengths at most", Packet::size));
}

Diagnosis diagnose_small(const Scene& scene, Evidence& evidence, const DiagnoseOptions& options) {
    Sampling sampling = options.sampling;
    if (!sampling.spp && !sampling.error && !sampling.seconds) {
        sampling.spp = usual_samples;
        sampling.seconds = usual_seconds;
    }
    sampling.covers_image = true;
    ForwardModel model(scene, sampling);
    model.calibrate({scene});
    std::vector<std::string> ignored = options.ignore_regions;
    ignored.insert(ignored.end(), scene.validate.ignore.begin(), scene.validate.ignore.end());
    const Mask unwanted = pixels_of_regions(model.calibration({scene}).reference, ignored);
    if (std::ranges::count(unwanted.inside, 0) == 0)
        throw Error("every pixel is ignored, so there is nothing to diagnose");
    evidence.ignore(unwanted);

    if (evidence.floor == 0) {
        const bool dark = std::ranges::max(model.calibration({scene}).reference.radiance) <= 0;
        if (dark) return {};
        return {1,
                1,
                0,
                {{.cause = "black",
                  .text = "The capture is black. Was it read back before anything was drawn?",
                  .error = 1,
                  .share = 1}}};
    }
    const double error_before = plain_error(scene, model, evidence);
    const Hypotheses hypotheses = hypotheses_for(scene, evidence);
    const Fitter fitter(scene, model, evidence);
    Diagnosis result = findings_of(explanations(hypotheses, fitter, model), scene, hypotheses, model, evidence);
    result.error_before = error_before;
    return result;
}

}  // namespace

const char* to_string(Cause::Kind kind) {
    return std::array{"capture", "limit", "bug"}.at(static_cast<std::size_t>(kind));
}

Diagnosis diagnose(const Scene& scene, const Image& capture, const DiagnoseOptions& options) {
    check_channels(scene, capture);
    check_region_names(options.ignore_regions);
    ReferenceRenderer::check_camera(scene);
    Evidence evidence = is_cube_map(capture)
                            ? Evidence(scene.camera, seen_through(scene.camera, capture), options.capture)
                            : Evidence(scene.camera, capture, options.capture);
    Scene small = scene;
    small.camera.resolution = evidence.size;
    small.probes.clear();
    small.render.sky = Transport::Sky::volume;  // the cached sky is not the truth
    const int threads = options.sampling.threads > 0 ? options.sampling.threads : int{tbb::task_arena::automatic};
    Diagnosis result = tbb::task_arena(threads).execute([&] { return diagnose_small(small, evidence, options); });

    if (options.capture.fit_exposure)
        std::erase_if(result.findings, [](const Cause& one) { return one.cause == "scale"; });
    if (evidence.not_finite > 0) {
        result.findings.push_back(
            {.cause = "not_finite",
             .kind = Cause::Kind::bug,
             .found = static_cast<double>(evidence.not_finite),
             .text = fmt::format("{} of the capture's values are NaN or infinite, and are left out.",
                                 evidence.not_finite)});
    }
    if (has_scenery(scene) && result.error_after > result.noise + 2 * model_error)
        result.warnings.emplace_back(
            "no cause is looked for in the keys of meshes, fog, clouds or lamps, or in how they are drawn");
    return result;
}

}  // namespace airlight
