#include "suite/references.hpp"

#include <algorithm>
#include <utility>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "analysis/error_field.hpp"
#include "scene/provenance.hpp"
#include "tracer/holding_signals.hpp"
#include "tracer/revisions.hpp"

namespace airlight {
namespace {

namespace fs = std::filesystem;

/// For a scene that has no stored reference.
constexpr std::uint64_t quick_samples = 64;

std::optional<std::string> staleness(const Image& stored, const Scene& scene) {
    if (header_text(stored, "method") != "reference") return "the path tracer did not make it";
    return physical_difference(stored.metadata, reference_header(scene));
}

/// It is named after the render, so that one that is left from an earlier form of the scene is not in the way.
fs::path checkpoint_of(const Case& one, const ValidateOptions& options) {
    Metadata header = reference_header(one.scene);
    header["seed"] = std::to_string(options.sampling.seed);
    header["estimator"] = std::to_string(static_cast<int>(options.estimator));
    return fs::path(one.reference).replace_extension(render_tag(header) + ".checkpoint");
}

/// The mean standard error, as a fraction of the scales.
double noise_of(const Image& image, const std::vector<float>& scales) {
    double sum = 0;
    for (std::size_t i = 0; i < scales.size(); ++i) sum += image.error[i] / scales[i];
    return sum / static_cast<double>(scales.size());
}

/// In words. Few samples may miss the rare paths and look calm, but their error bars are then unreliable.
std::optional<std::string> why_worse(const Image& traced, const Image& stored) {
    if (traced.radiance.size() != stored.radiance.size() || !stored.has_data.empty() ||
        stored.metadata.contains("shard"))
        return std::nullopt;
    const std::vector<float> scales = error_scales(stored, stored);
    const std::array noises = {noise_of(traced, scales), noise_of(stored, scales)};
    const std::array samples = {header_number(traced, "samples", 0), header_number(stored, "samples", 0)};
    if (noises[0] <= noises[1] && (samples[0] >= samples[1] || traced.unreliable_count() <= stored.unreliable_count()))
        return std::nullopt;
    return fmt::format("it has a noise of {:.2f}% from {:.0f} samples, and the new one {:.2f}% from {:.0f}",
                       100 * noises[1], samples[1], 100 * noises[0], samples[0]);
}

}  // namespace

References::Found References::find(const Case& one, SceneResult& result) {
    std::optional<Image> stored;
    std::optional<std::string> difference;
    const bool exists = fs::exists(one.reference);
    try {
        if (exists) difference = staleness(stored.emplace(read_image(one.reference)), one.scene);
    } catch (const Error& error) {
        if (!options_.update) throw;
        difference = error.what();
    }
    if (difference) stored.reset();
    if (options_.update && !(one.shares_reference() && exists)) return update(one, std::move(stored), result);
    if (!exists || (has_limit() && !options_.update)) {
        if (!exists)
            result.messages.push_back(
                fmt::format("there is no {}, so a reference was traced for this run alone. --update stores one",
                            one.reference.string()));
        return {.image = trace(one, {}, nullptr, result).image, .was_traced = true};
    }
    if (stored) return {.image = std::move(*stored), .is_stored = true};
    result.finding = Finding::stale;
    result.messages.push_back(fmt::format(
        "{} is stale: {}. {}", one.reference.string(), difference.value_or(""),
        one.shares_reference() ? "validate.reference must name a scene of the same physics, which --update renders"
                               : "--update renders it again"));
    return {};
}

ReferenceImage References::trace(const Case& one, const Checkpointing& plan, SignalHold* hold,
                                 SceneResult& result) const {
    Sampling sampling = hold != nullptr ? holding_signals(options_.sampling, *hold) : options_.sampling;
    if (!has_limit()) {
        sampling.spp = options_.update ? one.scene.validate.reference_samples : quick_samples;
        if (options_.update) sampling.error = one.scene.validate.reference_error;
    }
    Scene scene = one.scene;
    scene.render.layers.clear();
    ReferenceImage traced = ReferenceRenderer(scene, options_.estimator).render(sampling, plan);
    std::ranges::move(warnings_of(traced.outcome, "pixels of the reference"), std::back_inserter(result.messages));
    if (traced.outcome.stopped_by == Outcome::Stop::interrupt || traced.outcome.unsampled > 0)
        result.finding = Finding::inconclusive;
    return traced;
}

References::Found References::update(const Case& one, std::optional<Image> stored, SceneResult& result) {
    SignalHold hold(SignalHold::From::later);
    const fs::path checkpoint = checkpoint_of(one, options_);
    ReferenceImage traced = trace(one, {.file = checkpoint, .resume = true}, &hold, result);
    if (result.finding != Finding::pass) {
        result.messages.push_back(
            fmt::format("no reference was stored. The same command goes on from {}", checkpoint.string()));
        return {};
    }
    const std::optional<std::string> worse = stored ? why_worse(traced.image, *stored) : std::nullopt;
    if (!worse) write_exr(traced.image, one.reference);
    if (traced.outcome.stopped_by != Outcome::Stop::time) spent_checkpoints_.push_back(checkpoint);
    if (!stored || !worse) return {std::move(traced.image), true, true};

    result.messages.push_back(fmt::format("{} is kept, since {}", one.reference.string(), *worse));
    if (compare(*stored, traced.image, CompareOptions()).verdict == Verdict::fail) {
        result.finding = Finding::stale;
        result.messages.emplace_back(
            "but the two differ by more than noise. Remove the stored one, or give --update more samples");
    }
    return {std::move(*stored), true, true};
}

void References::finish_update() const {
    std::error_code ignored;
    for (const fs::path& file : spent_checkpoints_) fs::remove(file, ignored);
}

}  // namespace airlight
