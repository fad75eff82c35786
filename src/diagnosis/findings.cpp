#include "diagnosis/findings.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "diagnosis/accounts.hpp"
#include "diagnosis/sky_model.hpp"
#include "diagnosis/telling_view.hpp"

namespace airlight {
namespace {

/// An error that no finding accounts for is itself one from here on, if it is also most of the whole.
constexpr double least_unexplained = 0.05;
/// A correct renderer's own steps and tables change a picture by about this.
constexpr double least_error_of_cause = 0.007;
constexpr double most_trusted_misfit = 0.025;
constexpr double most_useful_noise = 0.03;
/// A ground that is nearer than this to its prediction is a ground, however wrongly it is lit.
constexpr double least_error_of_no_ground = 0.25;

/// The factor by which a cause needs more support. Where much is left unexplained, something unknown is at work. That
/// is likely too where three or more wrong values had to be fitted at once.
double doubt_of(const Candidate& best, const Hypothesis& hypothesis) {
    const double unknown = best.misfit() / most_trusted_misfit;
    if (hypothesis.kind == Cause::Kind::limit) return unknown > 1 ? 1.5 : 1;
    double fitted = 0;
    for (const Term& term : best.terms) {
        if (term.hypothesis->kind != Cause::Kind::limit) fitted += static_cast<double>(term.hypothesis->ranges.size());
    }
    return std::max({1.0, unknown, fitted - 1});
}

/// A camera or a sun is blamed if a landmark has moved with it. If none is in view, only the glow about the sun can
/// tell, which needs more support. The camera's height moves no glow.
bool is_established(const Term& term, const Challenge& challenge, const Candidate& best, const Landmarks& landmarks) {
    const Hypothesis& hypothesis = *term.hypothesis;
    const double support = challenge.support / doubt_of(best, hypothesis);
    if (hypothesis.landmark == Hypothesis::Landmark::none) return is_enough(support, hypothesis);
    if (landmarks.verdict_on(best.terms, term) == Landmarks::Verdict::moved) return is_enough(3 * support, hypothesis);
    return hypothesis.landmark == Hypothesis::Landmark::any && is_enough(support / 1.5, hypothesis);
}

void add_rival(Cause& cause, const Candidate& best, const Candidate& rival, const Scene& scene) {
    for (const Term& other : rival.terms) {
        const auto is_same = [&](const Term& term) { return term.hypothesis->claims_the_same(*other.hypothesis); };
        if (std::ranges::none_of(best.terms, is_same)) cause.alternatives.push_back(cause_of(other).text);
    }
    cause.settled_by = telling_view(scene, best.terms, rival.terms);
}

bool may_hide_sun(const Theory& theory) { return theory.marching.has_scenery && has_scenery(theory.scene); }

/// The disc covers too few pixels to count in the fit, so it is looked for by the sum of its light.
std::optional<Cause> missing_disc(const Candidate& best, const MarchedSky& marched, const Landmarks& landmarks) {
    const Composition how = composition_of(best.terms);
    std::optional<Cause> missing;
    bool may_be_missed = true;
    for (std::size_t view = 0; view < marched.views().size(); ++view) {
        const std::optional<Landmarks::Disc> disc = landmarks.disc_in(view, best.terms);
        if (!disc || may_hide_sun(theory_of(best.terms, marched.views()[view].scene))) continue;
        const double expected =
            how.gains[1] * marched.sunlight(best.terms, dynamic_cast<const MarchedLight&>(*best.light), view);
        // A tone curve may leave little of a disc's light, so then any bright spot counts.
        if (disc->irradiance > (how.tone.is_linear() ? 0.1 * expected : 0.2 * disc->of_sky) &&
            expected > 4 * disc->of_sky)
            return std::nullopt;
        if (!(expected > 4 * disc->of_sky)) continue;
        may_be_missed = may_be_missed && disc->may_be_missed;
        missing = {.cause = "no_sun_disc",
                   .kind = Cause::Kind::limit,
                   .text = "The sun's disc is not drawn, or is far too dim."};
    }
    if (missing && may_be_missed)
        missing->text =
            "The sun's disc does not show. It is not drawn, is far too dim, or falls between the pixels' centres.";
    return missing;
}

}  // namespace

Diagnosis findings_of(const CauseSearch::Result& found, const Fitter& fitter, const Plane& truth,
                      const MarchedSky& marched, const Landmarks& landmarks) {
    const Candidate& best = found.best;
    Accounts accounts(fitter, truth, best);
    const double ground_error = accounts.error_of(best, Accounts::Over::ground);
    const Scene& scene = marched.views().front().scene;
    const bool lacks_ground =

        ground_error > std::max(least_error_of_no_ground, 3 * accounts.error_of(best, Accounts::Over::sky));
    Diagnosis result{.error_before = accounts.plain_error(), .noise = accounts.noise()};
    if (lacks_ground) result.findings.push_back(accounts.give_up_ground());

    Terms established;
    for (std::size_t i = 0; i < best.terms.size(); ++i) {
        const Term& term = best.terms[i];
        if (lacks_ground && std::ranges::count(term.hypothesis->excludes, "ground") > 0) continue;
        Cause cause = accounts.cause_with_costs(term);
        if (cause.error < least_error_of_cause) continue;
        if (is_established(term, found.challenges[i], best, landmarks)) {
            established.push_back(term);
            result.findings.push_back(cause);
        } else {
            add_rival(cause, best, found.challenges[i].rival, scene);
            result.leads.push_back(cause);
        }
    }
    const Candidate proven = fitter.evaluate(established, &best);
    result.error_after = accounts.error_of(established.size() < best.terms.size() ? fitter.fit(proven, 4) : proven);
    result.error_with_leads = accounts.error_of(best);
    result.views = accounts.by_view();

    const double unexplained = std::max(result.error_after - result.noise, 0.0);
    double total = std::max(result.error_with_leads - result.noise, 0.0);
    for (std::vector<Cause>* causes : {&result.findings, &result.leads}) {
        for (const Cause& cause : *causes) total += cause.error;
        std::ranges::stable_sort(*causes, std::greater(), &Cause::error);
    }
    for (std::vector<Cause>* causes : {&result.findings, &result.leads}) {
        for (Cause& cause : *causes) cause.share = total > 0 ? cause.error / total : 0;
    }
    const bool knows_curve =
        composition_of(established).tone.is_linear() == composition_of(best.terms).tone.is_linear();
    if (const std::optional<Cause> disc = knows_curve ? missing_disc(best, marched, landmarks) : std::nullopt)
        result.findings.push_back(*disc);
    if (unexplained > std::max(least_unexplained, result.error_before / 2)) {
        result.findings.push_back({.cause = "unexplained",
                                   .kind = Cause::Kind::bug,
                                   .text = "Most of the error has no cause that could be established."});
    }
    result.too_noisy = result.noise > most_useful_noise;
    if (result.too_noisy) {
        result.warnings.push_back(fmt::format(
            "the noise is {:.0f}% a pixel, which may hide smaller causes. --time or --spp gives the reference longer",
            100 * result.noise));
    }
    return result;
}

}  // namespace airlight
