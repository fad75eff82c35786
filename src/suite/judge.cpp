#include "suite/judge.hpp"

#include <algorithm>
#include <chrono>
#include <set>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "analysis/capture.hpp"
#include "analysis/error_field.hpp"
#include "analysis/view_geometry.hpp"
#include "image/reliability.hpp"
#include "scene/contents.hpp"
#include "suite/known_error.hpp"

namespace airlight {
namespace {

/// With no other rule, any sky fails beyond this, and airlight's own passes within it.
constexpr double usual_tolerance = 0.1;
/// A sky is called unchanged only if the whole image could not have moved by more than this, or than its drift, unseen.
constexpr double most_hidden_change = 0.02;

std::string in_words(const Drift& drift) {
    const std::string figure = drift.figure.ends_with(" pixel") ? "the " + drift.figure : drift.figure;
    const double brightness = (drift.found - drift.known) / (drift.factor - 1);
    const std::string change = drift.factor != 1 && brightness > 0
                                   ? fmt::format("is {:.4g} times as bright as it was, and may move by {:.2f}%",
                                                 drift.factor, 100 * drift.allowed / brightness)
                                   : fmt::format("may move by {:.2f}%", 100 * drift.allowed);
    return fmt::format(
        "the error of {} in {} has gone from {:+.2f}% to {:+.2f}%. It {}. If that is meant, --accept records it",
        figure, drift.region, 100 * drift.known, 100 * drift.found, change);
}

std::string in_words(const Patch& patch, double tolerance) {
    return fmt::format(
        "{} is off by {:+.2f}% ± {:.2f}% within {} × {} pixels from ({}, {}), and the tolerance is {:.2f}%",
        patch.channel, 100 * patch.error, 100 * patch.noise, patch.width, patch.height, patch.x, patch.y,
        100 * tolerance);
}

/// Its size is checked before any reference is traced.
Image read_capture(const Case& one, const CaptureOptions& options) {
    Image capture = read_image_layer(one.capture, options.layer);
    if (is_cube_map(capture)) return seen_through(one.scene.camera, capture);
    const auto [width, height] = one.scene.camera.resolution;
    if (multiple_of_size(capture, width, height) == 0) {
        throw Error(
            fmt::format("{} is {} × {}, but camera.resolution{} is {} × {}. It must be that, or a whole multiple",
                        one.capture.string(), capture.width, capture.height,
                        one.shrink > 1 ? fmt::format(" over validate.shrink ({})", one.shrink) : "", width, height));
    }
    return capture;
}

std::vector<std::string> ignored_regions(const Case& one, const ValidateOptions& options) {
    std::vector<std::string> names = one.scene.validate.ignore;
    names.insert(names.end(), options.ignore_regions.begin(), options.ignore_regions.end());
    return names;
}

std::optional<Mask> ignored_edges(const Case& one, const Judged& judged, const std::optional<KnownError>& known) {
    if (one.scene.validate.edges != Validation::Edges::ignored) return std::nullopt;
    if (known && known->edges && std::array{known->edges->width, known->edges->height} == one.scene.camera.resolution)
        return known->edges;
    return edges_of(judged.reference, error_floors(judged.reference, judged.test));
}

void add_finding(SceneResult& result, Finding finding, std::string why) {
    result.finding = std::max(result.finding, finding);
    result.messages.push_back(std::move(why));
}

void hold_to_tolerance(const Comparison& comparison, const Image& test, SceneResult& result) {
    result.severity = std::abs(comparison.worst.error) / std::max(comparison.tolerance, 1e-9);
    if (comparison.verdict == Verdict::fail)
        add_finding(result, Finding::fail, in_words(comparison.worst, comparison.tolerance));
    if (comparison.verdict == Verdict::inconclusive) result.finding = std::max(result.finding, Finding::inconclusive);
    if (comparison.verdict == Verdict::pass && !test.has_data.empty())
        add_finding(result, Finding::inconclusive,
                    "a part of the view has no data, and may hold any error. --accept records which");
}

void hold_to_mean_error(const Comparison& comparison, double allowed, SceneResult& result) {
    result.severity = std::max(result.severity, comparison.mean_error / (allowed + comparison.noise));
    if (comparison.mean_error <= allowed + comparison.noise) return;
    add_finding(result, Finding::fail,
                fmt::format("the mean error is {:.2f}%, and validate.mean_error is {:.2f}%",
                            100 * comparison.mean_error, 100 * allowed));
}

void hold_to_known_error(const Case& one, const KnownError& known, const Comparison& comparison, Judged& judged) {
    SceneResult& result = judged.result;
    const double drift = one.scene.validate.drift;
    const Movement moved = movement_from(known, comparison, judged.reference, judged.test, drift);
    const bool has_moved = !moved.unmatched.empty() || severity_of(moved.worst) > 1;
    if (has_moved && !moved.same_reference && !known.edges && one.scene.validate.edges == Validation::Edges::ignored) {
        return add_finding(result, Finding::inconclusive,
                           "it differs from its known error, but that does not say which edges were left out with the "
                           "reference of its day. Judge it against that reference, or --accept it again");
    }
    if (!moved.unmatched.empty())
        return add_finding(result, Finding::fail, moved.unmatched + ". If that is meant, --accept records it again");
    result.drift = moved.worst;
    result.severity = std::max(result.finding == Finding::fail ? result.severity : 0, severity_of(moved.worst));
    if (severity_of(moved.worst) > 1) {
        add_finding(result, moved.worst.reliable ? Finding::fail : Finding::inconclusive, in_words(moved.worst));
        if (!moved.worst.reliable)
            result.messages.push_back("but " + unreliable_warning(comparison.regions.front().unreliable, "pixels"));
    } else if (moved.hidden > std::max(most_hidden_change, drift)) {
        add_finding(
            result, Finding::inconclusive,
            fmt::format("noise or rounding could hide a change of {:.1f}% from its known error. It needs a reference "
                        "with less noise, or --accept to record it against this one",
                        100 * moved.hidden));
    }
}

/// They are drawn black, which may be just what the truth is there. GPUs differ a little in which rays they are.
void hold_to_finite_rays(const Image& test, double known_count, SceneResult& result) {
    if (header_number(test, "not_finite_rays", 0) > 1.25 * known_count)
        add_finding(result, Finding::fail, "rays that are NaN or infinite fail, unless --accept has recorded as many");
}

/// Both renderers warn of what is odd in a scene.
void drop_repeats(std::vector<std::string>& messages) {
    std::set<std::string> seen;
    std::erase_if(messages, [&](const std::string& message) { return !seen.insert(message).second; });
}

}  // namespace

Judge::Judge(const ValidateOptions& options, References& references) : options_(options), references_(references) {
    if (options.images.empty()) gpu_ = std::make_unique<RealtimeRenderer>(options.device);
}

bool Judge::is_asked_to_stop() {
    return asked_to_stop_ = asked_to_stop_ || (options_.sampling.on_progress && !options_.sampling.on_progress({}));
}

Judged Judge::operator()(const Case& one) {
    const auto start = std::chrono::steady_clock::now();
    Judged judged{{.name = one.name, .swept = one.swept}};
    SceneResult& result = judged.result;
    try {
        take_test_image(one, judged);
        References::Found reference = references_.find(one, result);
        judged.reference = std::move(reference.image);
        if (is_asked_to_stop()) throw Interrupted();
        if (!reference.was_traced && result.finding == Finding::pass)
            std::ranges::move(ReferenceRenderer::scene_warnings(one.scene), std::back_inserter(result.messages));
        if (result.finding == Finding::pass) {
            result.samples = header_number(judged.reference, "samples", 0);
            result.scale = adapt_capture(judged.test, judged.reference, options_.capture);
            weigh(one, reference.is_stored, judged);
            if (!one.qualities.empty()) weigh_qualities(one, judged);
            if (options_.explain) add_explanation(one, judged);
        }
    } catch (const Interrupted& stop) {
        asked_to_stop_ = true;
        add_finding(result, Finding::inconclusive, stop.what());
    } catch (const Error& error) {
        add_finding(result, Finding::error, error.what());
    }
    drop_repeats(result.messages);
    if (!result.comparison) judged.reference = judged.test = {};
    result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    return judged;
}

Judge::Sky Judge::sky_of(const Case& one) const {
    if (!gpu_ || uses_own_shader(one.scene)) return Sky::users;
    return options_.device.shaders.empty() ? Sky::own : Sky::edited;
}

void Judge::take_test_image(const Case& one, Judged& judged) {
    if (!gpu_) {
        judged.test = read_capture(one, options_.capture);
        judged.result.messages = judged.test.warnings;
        return;
    }
    RealtimeImage drawn = gpu_->render(one.scene);
    judged.test = std::move(drawn.image);
    judged.result.frame = drawn.report;
    judged.result.messages = drawn.report.warnings;
}

/// A known error holds whatever has become of the reference. --update starts one only where there is none, and only
/// for airlight's own shaders.
void Judge::weigh(const Case& one, bool reference_is_stored, Judged& judged) const {
    const Validation& rules = one.scene.validate;
    SceneResult& result = judged.result;
    const Sky sky = sky_of(one);
    if (options_.accept && !reference_is_stored)
        throw Error("a known error goes with a stored reference, so --accept needs --update here");
    const double tolerance = options_.tolerance.value_or(rules.tolerance > 0 ? rules.tolerance : usual_tolerance);
    const bool was_known = std::filesystem::exists(std::filesystem::symlink_status(one.known_error));
    const bool records = options_.accept || (options_.update && !was_known && sky == Sky::own);
    std::optional<KnownError> known;
    if (was_known && !records && !options_.tolerance) known.emplace(one.known_error);
    const std::optional<Mask> edges = ignored_edges(one, judged, known);
    const Comparison& comparison = result.comparison.emplace(compare(
        judged.reference, judged.test,
        {.tolerance = tolerance, .ignore = edges, .tiles = true, .ignore_regions = ignored_regions(one, options_)}));
    judged.ignored = pixels_of_regions(judged.reference, ignored_regions(one, options_)).inside;
    if (records) {
        KnownError(comparison, judged.reference, judged.test, edges).save(one.known_error);
        result.messages.push_back("its error is recorded in " + one.known_error.string());
        if (std::ranges::max(judged.test.radiance) <= 0) result.messages.emplace_back("but the tested image is black");
        if (!options_.tolerance) known.emplace(one.known_error);
    }

    // A user's sky may be accepted beyond the scene's bounds, which airlight's method must keep to.
    const bool by_known = known.has_value();
    const bool by_mean = rules.mean_error > 0 && sky != Sky::users && !options_.tolerance;
    const bool has_tolerance = options_.tolerance || (rules.tolerance > 0 && !(by_known && sky == Sky::users));
    const bool by_tolerance = has_tolerance || (!by_known && !by_mean);
    if (by_tolerance) hold_to_tolerance(comparison, judged.test, result);
    if (by_mean) hold_to_mean_error(comparison, rules.mean_error, result);
    if (by_known) hold_to_known_error(one, *known, comparison, judged);
    hold_to_finite_rays(judged.test, known ? known->not_finite_rays : 0, result);
    result.judged_by = by_known       ? "known error"
                       : by_tolerance ? fmt::format("tolerance {:.2f}%", 100 * tolerance)
                                      : fmt::format("mean error {:.2f}%", 100 * rules.mean_error);
    if (result.finding != Finding::pass)
        result.messages.insert(result.messages.end(), comparison.hints.begin(), comparison.hints.end());
    if (was_known && options_.tolerance)
        result.messages.push_back(fmt::format("--tolerance stands in for {}", one.known_error.string()));
    if (rules.tolerance > 0 && !has_tolerance)
        result.messages.emplace_back("its known error stands in for validate.tolerance");
    if (by_known || has_tolerance || sky == Sky::own) return;
    if (result.finding == Finding::pass) result.judged_by = "nothing";
    add_finding(
        result, Finding::inconclusive,
        fmt::format(
            "there is no {}, so it cannot pass. --accept records its error, or --tolerance says what is allowed",
            one.known_error.string()));
}

/// `high` is clearly the worse if its error is a tenth more than the standard sky's, and more than noise explains.
void Judge::weigh_qualities(const Case& one, Judged& judged) {
    SceneResult& result = judged.result;
    const auto error_of = [&](const Scene& scene) {
        const Image drawn =
            scene.realtime.quality == one.scene.realtime.quality ? judged.test : gpu_->render(scene).image;
        return compare(judged.reference, drawn,
                       {.ignore_edges = one.scene.validate.edges == Validation::Edges::ignored,
                        .ignore_regions = ignored_regions(one, options_)});
    };
    const double standard = result.standard_mean_error.emplace(error_of(one.qualities[0]).mean_error);
    const Comparison found = error_of(one.qualities[1]);
    const double high = result.high_mean_error.emplace(found.mean_error);
    const double allowed = std::min(one.scene.validate.high_error, 1.1 * standard);
    if (high <= allowed + found.noise) return;
    result.finding = std::max(result.finding, Finding::fail);
    result.severity = std::max(result.severity, high / (allowed + found.noise));
    result.messages.push_back(fmt::format(
        "with `high`, the mean error is {:.2f}%. The standard sky's is {:.2f}%, and validate.high_error is {:.2f}%",
        100 * high, 100 * standard, 100 * one.scene.validate.high_error));
}

/// The limits are meant for the stored reference, and would be far too long for the small ones.
Diagnosis Judge::diagnosis_of(const std::vector<CapturedView>& views) const {
    const Sampling sampling{.seed = options_.sampling.seed,
                            .threads = options_.sampling.threads,
                            .on_progress = options_.sampling.on_progress};
    return diagnose(views, {{.fit_exposure = options_.capture.fit_exposure}, options_.ignore_regions, sampling});
}

std::optional<Diagnosis> Judge::diagnose_sweep() {
    if (swept_views_.empty() || is_asked_to_stop()) return std::nullopt;
    try {
        return diagnosis_of(swept_views_);
    } catch (const Error& error) {
        return Diagnosis{.warnings = {fmt::format("the sweep is not explained: {}", error.what())}};
    }
}

void Judge::add_explanation(const Case& one, Judged& judged) {
    if (!baseline_ && !options_.device.shaders.empty()) {
        baseline_ =
            std::make_unique<RealtimeRenderer>(DeviceOptions{options_.device.device, options_.device.validation});
    }
    try {
        SceneResult& result = judged.result;
        if (sky_of(one) != Sky::users) {
            result.explanation = explain(one.scene, judged.reference, *gpu_, options_.sampling, baseline_.get());
            return;
        }
        const auto can_be_traced = [](const ShaderPass& pass) { return pass.holds != TableContent::nothing; };
        if (gpu_ && std::ranges::any_of(one.scene.realtime.shader.passes, can_be_traced))
            result.explanation = explain(one.scene, judged.reference, *gpu_, options_.sampling);
        if (!one.swept.empty()) {
            swept_views_.push_back({one.name, one.scene, judged.test});
            return;
        }
        const auto draw = [&](const Scene& view) {
            Image drawn = gpu_->render(view).image;
            for (float& value : drawn.radiance) value /= static_cast<float>(result.scale);
            return drawn;
        };
        const bool can_draw = gpu_ && !options_.capture.flip;
        const Diagnosis& found = result.diagnosis.emplace(diagnosis_of(
            can_draw ? choose_views(one.scene, draw) : std::vector<CapturedView>{{one.name, one.scene, judged.test}}));
        result.messages.insert(result.messages.end(), found.warnings.begin(), found.warnings.end());
    } catch (const Interrupted&) {
        throw;
    } catch (const Error& error) {
        judged.result.messages.push_back(fmt::format("it is not explained: {}", error.what()));
    }
}

}  // namespace airlight
