#include "diagnosis/ambiguity.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "diagnosis/tone_curves.hpp"

namespace airlight {
namespace {

/// A rival whose misfit is within this factor of the best's cannot be ruled out.
constexpr double close_misfit = 1.12;
constexpr std::size_t most_alternatives = 2;
constexpr double least_telling_difference = 0.02;

struct OtherView {
    std::string words;
    Scene scene;
};

std::vector<OtherView> other_views(const Scene& scene) {
    std::vector<OtherView> views;
    for (const double sun_deg : {50.0, 3.0, -4.0}) {
        for (const auto& [words, turn, elevation] : {std::tuple("toward the sun", 20.0, std::max(sun_deg - 10, 5.0)),
                                                     {"away from the sun", 160.0, 10.0},
                                                     {"at the horizon, across the sun", 90.0, 0.0}}) {
            OtherView& view =
                views.emplace_back(OtherView{fmt::format("{}, with the sun at {}°", words, sun_deg), scene});
            view.scene.sun.elevation_deg = sun_deg;
            view.scene.camera.azimuth_deg = scene.sun.azimuth_deg + turn;
            view.scene.camera.elevation_deg = elevation;
        }
    }
    return views;
}

double difference_in(const Scene& view, const Candidate& first, const Candidate& second, const ForwardModel& model) {
    const auto picture = [&](const Candidate& candidate) {
        const Theory theory = Fitter::theory_of(candidate.terms, view);
        return Plane::of([&](const Packet& value) { return tone_mapped(theory.composition.tone, value); },
                         model.rough_radiance(theory));
    };
    const Plane one = picture(first);
    const auto gap = [](const Packet& a, const Packet& b) { return ratio(max(a - b, b - a), max(a, b)); };
    return Plane::sum_of(gap, one, picture(second)) / static_cast<double>(one.size());
}

/// Empty if there is none.
std::string telling_view(const Scene& scene, const Candidate& first, const Candidate& second,
                         const ForwardModel& model) {
    if (Fitter::theory_of(first.terms, scene).composition.flips !=
        Fitter::theory_of(second.terms, scene).composition.flips)
        return "A view with the sun at another azimuth would tell them apart.";
    double most = least_telling_difference;
    std::string words;
    for (const OtherView& view : other_views(scene)) {
        const double difference = difference_in(view.scene, first, second, model);
        if (difference <= most) continue;
        most = difference;
        words = fmt::format("A view {} would tell them apart, by {:.0f}%.", view.words, 100 * difference);
    }
    return words;
}

}  // namespace

Cause cause_of(const Term& term) {
    Cause cause{.cause = term.hypothesis->cause, .kind = term.hypothesis->kind, .key = term.hypothesis->key};
    term.hypothesis->describe(term.values, cause);
    return cause;
}

std::vector<std::string> alternatives_to(const Term& term, const std::vector<Candidate>& ranked, const Scene& scene,
                                         const ForwardModel& model) {
    const Candidate& best = ranked.front();
    std::vector<const Hypothesis*> rest = best.hypotheses();
    std::erase(rest, term.hypothesis);
    std::vector<const Hypothesis*> named = {term.hypothesis};
    std::vector<std::string> alternatives;
    for (const Candidate& rival : ranked) {
        const bool close = rival.tenable && rival.misfit + model_error < close_misfit * (best.misfit + model_error);
        if (!close || rival.terms.size() != best.terms.size() || !std::ranges::includes(rival.hypotheses(), rest))
            continue;
        const Term& other = *std::ranges::find_if(
            rival.terms, [&](const Term& one) { return std::ranges::count(rest, one.hypothesis) == 0; });
        const auto is_same = [&](const Hypothesis* one) {
            return one->cause == other.hypothesis->cause && one->key == other.hypothesis->key;
        };
        if (std::ranges::any_of(named, is_same) || alternatives.size() == most_alternatives) continue;
        named.push_back(other.hypothesis);
        const std::string view = telling_view(scene, best, rival, model);
        // A value that only removes a constituent is the same finding as its absence.
        if (view.empty() && term.values.empty() && !other.values.empty()) continue;
        const std::string text = cause_of(other).text;
        alternatives.push_back(fmt::format("{}. {}", text.substr(0, std::min(text.find(". "), text.size() - 1)),
                                           view.empty() ? "No view of this sky would tell them apart." : view));
    }
    return alternatives;
}

}  // namespace airlight
