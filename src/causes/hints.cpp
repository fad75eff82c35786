#include "causes/hints.hpp"

#include <algorithm>
#include <cctype>

#include <fmt/format.h>

#include "causes/search.hpp"

namespace airlight {
namespace {

constexpr double block_count = 600;
/// The sun's pixel is at least this many times as bright as the median.
constexpr float least_glare = 30;
constexpr double most_gain_of_method = 5;
constexpr double most_misfit_of_mere_gain = 0.015;

/// The reference itself, which only a composition can change.
class KnownLight : public LightModel {
public:
    explicit KnownLight(const Evidence& reference) : noise_(reference.arranged({}).noise) {
        const Plane none(noise_.size());
        light_->air_single = light_->air_multiple = light_->air_bounced = none;
        light_->ground_single = light_->ground_multiple = none;
        light_->emitted = reference.arranged({}).values;
    }

    std::shared_ptr<const Light> light(const Terms& /*terms*/, const Light* /*same_tables*/) const override {
        return light_;
    }
    const Plane& noise() const override { return noise_; }

private:
    std::shared_ptr<Light> light_ = std::make_shared<Light>();
    Plane noise_;
};

std::vector<Evidence::Part> quarters_of(const SampleGrid& grid) {
    std::vector<Evidence::Part> parts(4);
    const std::size_t columns = grid.lefts.size();
    for (std::uint32_t block = 0; block < grid.size(); ++block)
        parts[2 * (2 * block / grid.size()) + 2 * (block % columns) / columns].blocks.push_back(block);
    std::erase_if(parts, [](const Evidence::Part& part) { return part.blocks.empty(); });
    return parts;
}

/// No method is among the rivals here. So a gain that a coarse one could give is named only if it explains everything.
bool could_be_method(const Term& term) {
    const auto is_mild = [](double gain) { return std::abs(gain) < std::log(most_gain_of_method); };
    return term.hypothesis->cause != "tone_curve" && !term.values.empty() && std::ranges::all_of(term.values, is_mild);
}

/// A table, or any other image that is not a scene's view, cannot be diagnosed.
std::string as_hint(const Cause& cause, bool is_established, bool is_view) {
    std::string text = cause.text;
    text.replace(0, 1, 1, static_cast<char>(std::tolower(text[0])));
    if (is_established) return fmt::format("{} {}", text, cause.remedy);
    return fmt::format("perhaps {} But that leaves much unexplained{}", text,
                       is_view ? ". `airlight diagnose` looks further" : "");
}

}  // namespace

std::vector<std::string> capture_hints(const Image& reference, const Image& test) {
    if (std::ranges::all_of(test.radiance, [](float value) { return value <= 0; })) return {"the test image is black"};
    const SampleGrid grid(test.width, test.height, block_count, 8);
    const Evidence truth(std::array{&reference}, {grid}, {});
    Evidence evidence(std::array{&test}, {grid}, {.scale = 1 / header_number(test, "divided_by", 1)});
    if (evidence.median == 0 || truth.median == 0) return {};
    evidence.parts = quarters_of(grid);
    Hypotheses hypotheses;
    add_capture_hypotheses(hypotheses, evidence);
    const KnownLight model(truth);
    const Fitter fitter(model, evidence);
    CauseSearch search(hypotheses, fitter);
    const CauseSearch::Result found = search.challenged(search.climb({}), {});

    std::vector<std::string> hints;
    const bool is_view = reference.metadata.contains("scene") && !reference.metadata.contains("mapping");
    const double allowed_for = header_number(test, "divided_by", 1);
    for (std::size_t i = 0; i < found.challenges.size(); ++i) {
        const Term& term = found.best.terms[i];
        const double support = found.challenges[i].support;
        if (term.hypothesis->cause == "scale" && is_about(std::exp(term.values[0]), allowed_for)) continue;
        if (could_be_method(term) && found.best.misfit() > most_misfit_of_mere_gain) continue;
        if (is_enough(2 * support, *term.hypothesis))
            hints.push_back(as_hint(cause_of(term), is_enough(support, *term.hypothesis), is_view));
    }
    const auto sun = std::ranges::max_element(reference.radiance);
    if (hints.empty() && *sun > least_glare * truth.median &&
        test.radiance[sun - reference.radiance.begin()] < *sun / 4)
        hints.emplace_back("the test image lacks the reference's brightest light, such as the sun's disc");
    return hints;
}

}  // namespace airlight
