#include "airlight/diagnose.hpp"

#include <algorithm>
#include <set>

#include <fmt/format.h>
#include <tbb/task_arena.h>

#include "airlight/error.hpp"
#include "analysis/view_geometry.hpp"
#include "diagnosis/findings.hpp"
#include "diagnosis/hypotheses/hypotheses.hpp"
#include "diagnosis/sampled_views.hpp"
#include "diagnosis/sky_model.hpp"

namespace airlight {
namespace {

constexpr std::uint64_t usual_samples = 32;
constexpr double usual_seconds = 2;
constexpr std::size_t most_calibrated_ends = 4;

Hypotheses hypotheses_for(const Scene& scene, const Evidence& evidence, const Landmarks& landmarks) {
    Hypotheses all;
    add_capture_hypotheses(all, evidence);
    add_method_hypotheses(all, scene, evidence);
    add_step_hypotheses(all);
    add_constituent_hypotheses(all, scene);
    add_view_hypotheses(all, scene, landmarks.moved_disc());
    return all;
}

/// The model is least true far from where it was calibrated. So the reference is traced again for the keys that an end
/// of the search has changed, and the climb goes on from there. If that leaves much, other ends have their turn.
Terms best_when_calibrated(const std::vector<Terms>& ends, const Hypotheses& hypotheses, SkyModel& model,
                           const Evidence& evidence) {
    Candidate best;
    std::set<std::vector<std::string>> tried;
    for (const Terms& end : ends) {
        std::vector<std::string> keys;
        for (const Term& term : end) {
            if (!term.hypothesis->key.empty()) keys.push_back(term.hypothesis->key);
        }
        if (!tried.insert(keys).second) continue;
        const bool has_changed = model.calibrate(end);
        const Fitter fitter(model, evidence);
        Candidate reached = has_changed ? CauseSearch(hypotheses, fitter).climb(end) : fitter.evaluate(end);
        if (reached.score < best.score) best = std::move(reached);
        if (best.fits_closely() || tried.size() == most_calibrated_ends) break;
    }
    return best.terms;
}

Diagnosis explained(const Evidence& evidence, const MarchedSky& marched, const Landmarks& landmarks,
                    Sampling sampling) {
    if (!sampling.spp && !sampling.error && !sampling.seconds) {
        sampling.spp = usual_samples;
        sampling.seconds = usual_seconds * std::sqrt(marched.views().size());
    }
    sampling.covers_image = true;
    SkyModel model(marched, landmarks, sampling);
    model.calibrate({});
    const Plane truth = picture_of(*model.light({}, nullptr), {}, evidence.channels);
    if (evidence.median == 0) {
        if (Plane::sum_of([](const Packet& value) { return value; }, truth) < 1e-20) return {};
        if (evidence.not_finite > 0) return {.error_before = 1, .error_after = 1, .error_with_leads = 1};
        const char* text =
            "The capture is black. Was it read back before anything was drawn, or is the sun's vector reversed?";
        return {.error_before = 1,
                .error_after = 1,
                .findings = {{.cause = "black", .text = text, .error = 1, .share = 1}},
                .error_with_leads = 1};
    }
    const Hypotheses hypotheses = hypotheses_for(marched.views().front().scene, evidence, landmarks);
    const std::vector<Terms> explored = CauseSearch(hypotheses, Fitter(model, evidence)).explore();
    const Terms terms = best_when_calibrated(explored, hypotheses, model, evidence);
    model.calibrate(terms);
    const Fitter fitter(model, evidence);
    CauseSearch search(hypotheses, fitter);
    return findings_of(search.challenged(search.climb(terms), explored), fitter, truth, marched, landmarks);
}

}  // namespace

const char* to_string(Cause::Kind kind) {
    return std::array{"capture", "limit", "bug"}.at(static_cast<std::size_t>(kind));
}

Diagnosis diagnose(const std::vector<CapturedView>& captured, const DiagnoseOptions& options) {
    if (captured.empty()) throw Error("give at least one view");
    check_region_names(options.ignore_regions);
    const std::vector<CapturedView> views = checked_views(captured);
    SampledViews blocks = sampled(views, options.ignore_regions);
    std::vector<const Image*> captures;
    std::vector<SampleGrid> grids;
    for (std::size_t i = 0; i < views.size(); ++i) {
        captures.push_back(&views[i].capture);
        grids.push_back(blocks.views[i].grid);
    }
    Evidence evidence(captures, grids, options.capture);
    evidence.parts = blocks.parts;
    const int threads = options.sampling.threads > 0 ? options.sampling.threads : int{tbb::task_arena::automatic};
    Diagnosis result = tbb::task_arena(threads).execute([&] {
        return explained(evidence, MarchedSky(blocks.views), Landmarks(views, options.capture), options.sampling);
    });

    for (std::size_t i = 0; i < result.views.size(); ++i) result.views[i].name = views[i].name;
    std::erase_if(result.views, [&, i = std::size_t{0}](const ViewError&) mutable {
        return std::ranges::count(blocks.parts, i++, &Evidence::Part::view) == 0;
    });
    for (std::vector<Cause>* causes : {&result.findings, &result.leads})
        std::erase_if(*causes, [&](const Cause& one) { return options.capture.fit_exposure && one.cause == "scale"; });
    if (evidence.not_finite > 0) {
        result.findings.push_back(
            {.cause = "not_finite",
             .kind = Cause::Kind::bug,
             .found = static_cast<double>(evidence.not_finite),
             .text = fmt::format("{} of the capture's values are NaN or infinite, and are left out.",
                                 evidence.not_finite)});
    }
    if (has_scenery(views.front().scene) && result.error_after > result.noise + 4 * model_error)
        result.warnings.emplace_back(
            "no cause is looked for in the keys of meshes, fog, clouds or lamps, or in how they are drawn");
    return result;
}

Diagnosis diagnose(const Scene& scene, const Image& capture, const DiagnoseOptions& options) {
    return diagnose({CapturedView{"the capture", scene, capture}}, options);
}

}  // namespace airlight
