#include "suite/judge.hpp"

#include <chrono>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "analysis/capture.hpp"
#include "image/reliability.hpp"
#include "scene/contents.hpp"
#include "scene/provenance.hpp"
#include "suite/known_error.hpp"

namespace airlight {
namespace {

constexpr double usual_tolerance = 0.1;
/// For a scene that has no stored reference.
constexpr std::uint64_t quick_samples = 64;

std::string in_words(const Drift& drift) {
    return fmt::format(
        "{} in {} has gone from {:+.2f}% to {:+.2f}%, and may move by {:.2f}%. If that is meant, --accept records it",
        drift.figure == "worst pixel" ? "the worst pixel's error" : "the error of " + drift.figure, drift.region,
        100 * drift.known, 100 * drift.found, 100 * drift.allowed);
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

}  // namespace

Judge::Judge(const ValidateOptions& options) : options_(options) {
    if (options.images.empty()) gpu_ = std::make_unique<RealtimeRenderer>(options.device);
}

Judged Judge::operator()(const Case& one) {
    const auto start = std::chrono::steady_clock::now();
    Judged judged{{.name = one.name}};
    SceneResult& result = judged.result;
    try {
        if (gpu_) {
            RealtimeImage drawn = gpu_->render(one.scene);
            judged.test = std::move(drawn.image);
            result.frame = drawn.report;
            result.messages = drawn.report.warnings;
        } else {
            judged.test = read_capture(one, options_.capture);
            result.messages = judged.test.warnings;
        }
        const Stored stored = find_reference(one, judged);
        if (result.finding == Finding::pass) {
            result.samples = header_number(judged.reference, "samples", 0);
            result.scale = adapt_capture(judged.test, judged.reference, options_.capture);
            weigh(one, stored, judged);
            if (!one.qualities.empty()) weigh_qualities(one, judged);
            if (options_.explain) add_explanation(one, judged);
        }
    } catch (const Error& error) {
        result.finding = Finding::error;
        result.messages.emplace_back(error.what());
    }
    if (!result.comparison) judged.reference = judged.test = {};
    result.seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    return judged;
}

/// Returns what was stored before this run.
Judge::Stored Judge::find_reference(const Case& one, Judged& judged) {
    Stored stored = Stored::none;
    std::optional<std::string> difference;
    if (std::filesystem::exists(one.reference)) {
        try {
            judged.reference = read_image(one.reference);
            difference = header_text(judged.reference, "method") != "reference"
                             ? "the path tracer did not make it"
                             : physical_difference(judged.reference.metadata, header_for(one.scene, "reference"));
        } catch (const Error& error) {
            if (!options_.update) throw;
            difference = error.what();
        }
        stored = difference ? Stored::stale : Stored::current;
    }
    const bool borrows = one.shares_reference() && stored != Stored::none;
    if ((options_.update ? !borrows : has_limit()) || stored == Stored::none) {
        render_reference(one, judged);
    } else if (difference) {
        judged.result.finding = Finding::stale;
        judged.result.messages.push_back(
            fmt::format("{} is stale: {}. --update renders it again", one.reference.string(), *difference));
    }
    return stored;
}

void Judge::render_reference(const Case& one, Judged& judged) {
    Sampling sampling = options_.sampling;
    if (!has_limit()) {
        sampling.spp = options_.update ? one.scene.validate.reference_samples : quick_samples;
        if (options_.update) sampling.error = one.scene.validate.reference_error;
    }
    Scene scene = one.scene;
    scene.render.layers.clear();
    ReferenceImage traced = ReferenceRenderer(scene, options_.estimator).render(sampling);
    judged.reference = std::move(traced.image);
    interrupted_ = traced.outcome.stopped_by == Outcome::Stop::interrupt;
    if (interrupted_) {
        judged.result.finding = Finding::inconclusive;
        judged.result.messages.emplace_back("interrupted, and nothing was stored");
    } else if (options_.update) {
        write_exr(judged.reference, one.reference);
    }
    if (traced.outcome.unlit > 0) {
        judged.result.messages.push_back(
            fmt::format("{} pixels of the reference have seen no light yet", traced.outcome.unlit));
    }
}

void Judge::weigh(const Case& one, Stored stored, Judged& judged) const {
    const Validation& rules = one.scene.validate;
    SceneResult& result = judged.result;
    // A known error belongs to the stored reference's physics. --update keeps one that still holds, so that it cannot
    // bless a fault, and starts one only for airlight's own shaders.
    const bool recorded = stored == Stored::current && std::filesystem::exists(one.known_error);
    const bool starts = options_.update && !recorded && draws_own_sky(one) && options_.device.shaders.empty();
    if (options_.accept && !options_.update && (stored != Stored::current || has_limit())) {
        throw Error("a known error goes with a stored reference, so --accept needs --update here");
    }
    const bool records = options_.accept || starts;
    const bool uses_known = (recorded || records) && !options_.tolerance;
    // A scene's own tolerance describes airlight's method, which a user's sky with a known error need not share.
    const bool bounded = options_.tolerance || !uses_known || (rules.tolerance > 0 && draws_own_sky(one));
    const double tolerance = options_.tolerance.value_or(rules.tolerance > 0 ? rules.tolerance : usual_tolerance);

    const Comparison& comparison =
        result.comparison.emplace(compare(judged.reference, judged.test,
                                          {.tolerance = tolerance,
                                           .ignore_edges = rules.edges == Validation::Edges::ignored,
                                           .tiles = true,
                                           .ignore_regions = ignored_regions(one, options_)}));
    if (records) {
        KnownError(comparison, judged.reference).save(one.known_error);
        result.messages.push_back("its error is recorded in " + one.known_error.string());
    } else if (options_.update && !recorded) {
        std::filesystem::remove(one.known_error);
    }
    if (bounded) {
        result.severity = std::abs(comparison.worst.error) / std::max(tolerance, 1e-9);
        if (comparison.verdict != Verdict::pass)
            result.finding = comparison.verdict == Verdict::fail ? Finding::fail : Finding::inconclusive;
        if (comparison.verdict == Verdict::fail) result.messages.push_back(in_words(comparison.worst, tolerance));
    }
    if (uses_known) {
        result.drift = KnownError(one.known_error).worst_drift(comparison, judged.reference, judged.test, rules.drift);
        result.severity = std::max(result.finding == Finding::fail ? result.severity : 0, severity_of(*result.drift));
        if (severity_of(*result.drift) > 1) {
            result.finding = std::max(result.finding, result.drift->reliable ? Finding::fail : Finding::inconclusive);
            result.messages.push_back(in_words(*result.drift));
            if (!result.drift->reliable)
                result.messages.push_back("but " + unreliable_warning(comparison.regions.front().unreliable, "pixels"));
        }
    }
    if (result.finding != Finding::pass)
        result.messages.insert(result.messages.end(), comparison.hints.begin(), comparison.hints.end());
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

bool Judge::draws_own_sky(const Case& one) const { return gpu_ && !uses_own_shader(one.scene); }

void Judge::add_explanation(const Case& one, Judged& judged) {
    if (!baseline_ && !options_.device.shaders.empty()) {
        baseline_ =
            std::make_unique<RealtimeRenderer>(DeviceOptions{options_.device.device, options_.device.validation});
    }
    try {
        SceneResult& result = judged.result;
        if (draws_own_sky(one)) {
            result.explanation = explain(one.scene, judged.reference, *gpu_, options_.sampling, baseline_.get());
            return;
        }
        // The limits are meant for the stored reference, and would be far too long for the small ones.
        const Sampling sampling{.seed = options_.sampling.seed,
                                .threads = options_.sampling.threads,
                                .on_progress = options_.sampling.on_progress};
        const Diagnosis& found = result.diagnosis.emplace(
            diagnose(one.scene, judged.test,
                     {{.fit_exposure = options_.capture.fit_exposure}, options_.ignore_regions, sampling}));
        result.messages.insert(result.messages.end(), found.warnings.begin(), found.warnings.end());
    } catch (const Error& error) {
        judged.result.messages.push_back(fmt::format("it is not explained: {}", error.what()));
    }
}

}  // namespace airlight
