#include "diagnosis/findings.hpp"

#include <algorithm>

#include <fmt/format.h>

#include "analysis/error_field.hpp"
#include "diagnosis/ambiguity.hpp"

namespace airlight {
namespace {

/// A misfit that no cause explains is itself a finding from here on.
constexpr double least_unexplained = 0.06;
/// A bug is only a lead unless it changes the picture by this many times what is left unexplained.
constexpr double convincing_ratio = 3;
constexpr double most_useful_noise = 0.03;
/// The mean size of a standard normal variable.
constexpr float mean_noise = 0.7979F;

/// The weighted mean of |a − b| / b, with b no less than the floor.
double mean_error(const Plane& a, const Plane& b, const Plane& weight, float floor) {
    const auto error = [&](const Packet& x, const Packet& y, const Packet& w) {
        return w * ratio(max(x - y, y - x), max(y, floor));
    };
    return Plane::sum_of(error, a, b, weight) / std::max(Plane::sum_of(std::identity(), weight), 1e-30);
}

/// The picture as the capture would hold it.
Plane as_captured(const Plane& picture, const Composition& how, const Evidence& evidence) {
    Plane result = picture;
    for (std::size_t i = 0; i < evidence.channels * evidence.size[0] * evidence.size[1]; ++i)
        result[i] = picture[evidence.true_place(i, how.flips, how.channel_order)];
    return result;
}

class Accounts {
public:
    Accounts(const Candidate& best, const Scene& scene, const ForwardModel& model, const Evidence& evidence)
        : best_(best),
          model_(model),
          evidence_(evidence),
          fitter_(scene, model, evidence),
          theory_(fitter_.theory_of(best.terms)),
          left_(fitter_.residuals(theory_, *best.marched)) {}

    double error_after() const {
        return mean_error(evidence_.arranged(theory_.composition).values, left_.picture, left_.weight, evidence_.floor);
    }

    double noise() const {
        return mean_noise * Plane::sum_of(std::multiplies<>(), left_.noise, left_.weight) /
               std::max(Plane::sum_of(std::identity(), left_.weight), 1e-30);
    }

    /// The change that one term makes, as a fraction of the brighter picture of the two. One that leaves the ground
    /// out is credited with the error there.
    double effect_of(const Term& term) const {
        std::vector<Term> rest = best_.terms;
        std::erase(rest, term);
        const Theory without = fitter_.theory_of(rest);
        const Fitter::Residuals other = fitter_.residuals(without, *fitter_.evaluate(rest, &best_).marched);
        const Plane& captured = evidence_.arranged(theory_.composition).values;
        const Plane whole = Plane::of([](const Packet& weight, const Packet& predicted,
                                         const Packet& found) { return where_positive(weight, predicted, found); },
                                      left_.weight, left_.picture, captured);
        const Plane before = as_captured(other.picture, without.composition, evidence_);
        const Plane after = as_captured(whole, theory_.composition, evidence_);
        const auto change = [&](const Packet& a, const Packet& b, const Packet& weight) {
            return weight * ratio(max(a - b, b - a), max(max(a, b), evidence_.floor));
        };
        const Plane weight = as_captured(other.weight, without.composition, evidence_);
        return Plane::sum_of(change, before, after, weight) / std::max(Plane::sum_of(std::identity(), weight), 1e-30);
    }

    /// A disc that covers a pixel or two has no weight in the fit, so it is looked for by the sum of its light.
    bool lacks_disc() const {
        const Composition& how = theory_.composition;
        if (!how.has_disc || how.tone.shape != ToneCurve::Shape::none ||
            how.tone.encoding != ToneCurve::Encoding::linear)
            return false;
        const Plane& flux = model_.calibration(theory_).sun_flux;
        const Evidence::Arranged& capture = evidence_.arranged(how);
        double expected = 0;
        double sky = 0;
        double found = 0;
        for (std::size_t i = 0; i < flux.size(); ++i) {
            if (best_.marched->off_rim[i] > 0 || capture.weight[i] == 0) continue;
            expected += flux[i] * how.gains[1];
            sky += left_.picture[i];
            found += capture.values[i] - left_.picture[i];
        }
        return expected > 4 * sky && found < 0.05 * expected;
    }

private:
    const Candidate& best_;
    const ForwardModel& model_;
    const Evidence& evidence_;
    Fitter fitter_;
    Theory theory_;
    Fitter::Residuals left_;
};

}  // namespace

double plain_error(const Scene& scene, const ForwardModel& model, const Evidence& evidence) {
    const Theory theory{scene};
    const Fitter::Residuals as_is = Fitter(scene, model, evidence).residuals(theory, model.march(theory));
    const Image& reference = model.calibration(theory).reference;
    return mean_error(evidence.arranged({}).values, as_is.picture, as_is.weight,
                      std::ranges::min(error_floors(reference, reference)));
}

Diagnosis findings_of(const std::vector<Candidate>& ranked, const Scene& scene, const Hypotheses& hypotheses,
                      const ForwardModel& model, const Evidence& evidence) {
    const Candidate& best = ranked.front();
    const Accounts accounts(best, scene, model, evidence);
    Diagnosis result{.error_after = accounts.error_after(), .noise = accounts.noise()};
    const double unexplained = std::max(result.error_after - result.noise, 0.0);
    double total = unexplained;
    for (const Term& term : best.terms) {
        Cause& cause = result.findings.emplace_back(cause_of(term));
        total += cause.error = accounts.effect_of(term);
        cause.alternatives = alternatives_to(term, ranked, scene, model);
        if (cause.kind == Cause::Kind::bug && cause.error < convincing_ratio * unexplained)
            cause.text += " Much is left unexplained beside this, so take it as a lead.";
    }
    if (accounts.lacks_disc())
        result.findings.push_back(cause_of({&*std::ranges::find(hypotheses, "no_sun_disc", &Hypothesis::cause), {}}));
    if (best.terms.empty() && unexplained > least_unexplained) {
        result.findings.push_back(
            {.cause = "unexplained",
             .kind = Cause::Kind::bug,
             .text = "The capture is wrong, and none of the causes that airlight knows accounts for it."});
    }
    for (Cause& cause : result.findings) cause.share = total > 0 ? cause.error / total : 0;
    std::ranges::stable_sort(result.findings, std::greater(), &Cause::error);
    if (result.noise > most_useful_noise) {
        result.warnings.push_back(fmt::format(
            "the noise is {:.0f}% a pixel, which may hide smaller causes. --time or --spp gives the reference longer",
            100 * result.noise));
    }
    return result;
}

}  // namespace airlight
