#include "diagnosis/fitting.hpp"

#include <algorithm>

#include "diagnosis/tone_curves.hpp"
#include "math/constants.hpp"
#include "math/least_squares.hpp"
#include "math/statistics.hpp"

namespace airlight {
namespace {

/// The loss grows as the size of an error up to about this, and then as its logarithm. So a theory that fits most of
/// the picture closely beats one that fits all of it roughly.
constexpr float loss_knee = 0.25F;
constexpr float least_noise = 0.001F;
/// The mean of √(x² + 1) for a standard normal x.
constexpr float mean_softened_noise = 1.3545F;
/// A value that changes by more than this in one step of a derivative has been crossed by an edge.
constexpr float most_smooth_change = 0.1F;
constexpr double longest_move = 150;  // in such steps
/// A ground that is nearer than this to the truth is a ground, however wrongly it is lit.
constexpr double least_error_of_no_ground = 0.3;

Packet softened(const Packet& error, const Packet& noise) { return sqrt(error * error + noise * noise); }
Packet loss_of(const Packet& size) { return loss_knee * log(1 + size * (1 / loss_knee)); }

double weighted_mean(const Plane& values, const Plane& weight) {
    const double total = Plane::sum_of(std::identity(), weight);
    return total > 0 ? Plane::sum_of(std::multiplies<>(), values, weight) / total : HUGE_VAL;
}

double misfit_of(const Fitter::Residuals& residuals) {
    const auto excess = [](const Packet& error, const Packet& noise) {
        return loss_of(softened(error, noise)) - loss_of(mean_softened_noise * noise);
    };
    const double misfit = weighted_mean(Plane::of(excess, residuals.error, residuals.noise), residuals.weight);
    return std::isnan(misfit) ? HUGE_VAL : misfit;
}

/// The multiples of some slopes whose sum leaves the least loss, by iteratively reweighted least squares.
std::vector<double> robust_regression(const std::vector<Plane>& slopes, const Fitter::Residuals& residuals) {
    constexpr int reweightings = 4;
    const std::size_t count = slopes.size();
    std::vector<double> move(count);
    Plane left = residuals.error;
    for (int round = 0; round < reweightings; ++round) {
        const auto reweigh = [](const Packet& error, const Packet& noise, const Packet& weight) {
            const Packet size = softened(error, noise);
            return ratio(weight, size * (loss_knee + size));
        };
        const Plane weight = Plane::of(reweigh, left, residuals.noise, residuals.weight);
        const auto product = [&](const Plane& a, const Plane& b) {
            return Plane::sum_of([](const Packet& x, const Packet& y, const Packet& w) { return x * y * w; }, a, b,
                                 weight);
        };
        std::vector<std::vector<double>> matrix(count, std::vector<double>(count));
        std::vector<double> sums(count);
        for (std::size_t i = 0; i < count; ++i) {
            for (std::size_t j = 0; j <= i; ++j) matrix[i][j] = matrix[j][i] = product(slopes[i], slopes[j]);
            matrix[i][i] *= 1 + 1e-4;  // Marquardt's damping, for values that trade against each other
            sums[i] = product(slopes[i], left);
        }
        const std::vector<double> more = solve_normal_equations(matrix, sums);
        for (std::size_t i = 0; i < count; ++i) {
            move[i] += more[i];
            left = Plane::of(
                [&](const Packet& error, const Packet& slope) { return error - slope * static_cast<float>(more[i]); },
                left, slopes[i]);
        }
    }
    return move;
}

std::vector<Term> marching_terms(std::vector<Term> terms) {
    std::erase_if(terms, [](const Term& term) { return !term.hypothesis->marches; });
    return terms;
}

}  // namespace

double Candidate::cost() const {
    double sum = 0;
    for (const Term& term : terms) sum += term.hypothesis->cost;
    return sum;
}

double Candidate::score() const {
    return tenable ? std::log(std::max(misfit, -model_error / 2) + model_error) + cost() : HUGE_VAL;
}

std::vector<const Hypothesis*> Candidate::hypotheses() const {
    std::vector<const Hypothesis*> all;
    for (const Term& term : terms) all.push_back(term.hypothesis);
    return all;
}

Theory Fitter::theory_of(const std::vector<Term>& terms, const Scene& scene) {
    Theory theory{scene};
    for (const Term& term : terms) term.hypothesis->apply(theory, term.values);
    return theory;
}

std::shared_ptr<const MarchedSky> Fitter::marched_for(const std::vector<Term>& terms, const Theory& theory,
                                                      const Candidate* like) const {
    if (like != nullptr && marching_terms(terms) == marching_terms(like->terms)) return like->marched;
    return std::make_shared<MarchedSky>(model_.march(theory));
}

Fitter::Residuals Fitter::residuals(const Theory& theory, const MarchedSky& marched) const {
    const Composition& how = theory.composition;
    const Evidence::Arranged& capture = evidence_.arranged(how);
    const Calibration& calibration = model_.calibration(theory);
    const Packet floor = evidence_.floor;
    Residuals result;
    const Plane radiance = model_.radiance(theory, marched);
    result.picture = Plane::of([&](const Packet& value) { return tone_mapped(how.tone, value); }, radiance);
    result.error = Plane::of([&](const Packet& logs, const Packet& value) { return logs - log(value + floor); },
                             capture.logs, result.picture);
    // The noise is the same for every theory, so that none gains by predicting more of it.
    result.noise = Plane::of(
        [](const Packet& own, const Packet& traced) { return sqrt(own * own + traced * traced + square(least_noise)); },
        capture.noise, calibration.noise);
    const Packet on_ground = how.ground_counts ? 0 : 1;
    result.weight = Plane::of([&](const Packet& weight, const Packet& trust, const Packet& off_rim,
                                  const Packet& ground) { return weight * trust * off_rim * (1 - ground * on_ground); },
                              capture.weight, calibration.weight, marched.off_rim, marched.on_ground);
    return result;
}

bool Fitter::lacks_lit_ground(std::vector<Term> terms, Candidate like) const {
    like.terms = terms;
    std::erase_if(terms, [](const Term& term) { return term.hypothesis->cause == "no_ground"; });
    const Theory theory = theory_of(terms);
    const Residuals whole = residuals(theory, *marched_for(terms, theory, &like));
    const Plane size = Plane::of([](const Packet& error) { return max(error, -error); }, whole.error);
    const double error = weighted_mean(size, Plane::of(std::multiplies<>(), whole.weight, like.marched->on_ground));
    return error > least_error_of_no_ground && error < HUGE_VAL;
}

Candidate Fitter::evaluate(std::vector<Term> terms, const Candidate* like) const {
    std::ranges::sort(terms, std::less(), &Term::hypothesis);
    const Theory theory = theory_of(terms);
    Candidate result{.marched = marched_for(terms, theory, like)};
    result.misfit = misfit_of(residuals(theory, *result.marched));
    result.tenable = std::ranges::all_of(terms, [](const Term& term) { return term.hypothesis->matters(term.values); });
    if (!theory.composition.ground_counts) result.tenable = result.tenable && lacks_lit_ground(terms, result);
    result.terms = std::move(terms);
    return result;
}

/// Of the predicted logarithms, for one step of the value.
Plane Fitter::slope(const Candidate& at, const Residuals& there, Unknown unknown) const {
    std::vector<Term> terms = at.terms;
    const Hypothesis& hypothesis = *terms[unknown.term].hypothesis;
    double& value = terms[unknown.term].values[unknown.value];
    const float side = value + hypothesis.step > hypothesis.high ? -1 : 1;
    value += side * hypothesis.step;
    const Theory theory = theory_of(terms);
    const auto change = [&](const Packet& before, const Packet& after) {
        return where_positive(most_smooth_change - max(before - after, after - before), (before - after) * side, 0);
    };
    return Plane::of(change, there.error, residuals(theory, *marched_for(terms, theory, &at)).error);
}

Candidate Fitter::fit(Candidate candidate, int iterations, Free free) const {
    std::vector<Unknown> unknowns;
    for (std::size_t i = 0; i < candidate.terms.size(); ++i) {
        const Hypothesis& hypothesis = *candidate.terms[i].hypothesis;
        if (hypothesis.step == 0 || (hypothesis.marches && free == Free::composition)) continue;
        for (std::size_t k = 0; k < candidate.terms[i].values.size(); ++k) unknowns.push_back({i, k});
    }
    for (int iteration = 0; iteration < iterations && !unknowns.empty(); ++iteration) {
        const Residuals there = residuals(theory_of(candidate.terms), *candidate.marched);
        std::vector<Plane> slopes;
        for (const Unknown& unknown : unknowns) slopes.push_back(slope(candidate, there, unknown));
        const std::vector<double> move = robust_regression(slopes, there);

        const double before = candidate.misfit;
        double longest = longest_move;
        for (const double steps : move) longest = std::max(longest, std::abs(steps));
        for (const double share : {1.0, 0.3}) {
            std::vector<Term> terms = candidate.terms;
            for (std::size_t i = 0; i < unknowns.size(); ++i) {
                const Hypothesis& hypothesis = *terms[unknowns[i].term].hypothesis;
                double& value = terms[unknowns[i].term].values[unknowns[i].value];
                value = std::clamp(value + share * move[i] * longest_move / longest * hypothesis.step, hypothesis.low,
                                   hypothesis.high);
            }
            Candidate moved = evaluate(std::move(terms), &candidate);
            if (moved.misfit >= before) continue;
            candidate = std::move(moved);
            break;
        }
        if (!(before - candidate.misfit > 0.004 * (std::abs(before) + model_error))) break;
    }
    return candidate;
}

double Fitter::median_radiance(const Candidate& candidate) const {
    Theory theory = theory_of(candidate.terms);
    theory.composition.gains = {1, 1, 1};
    const Plane radiance = model_.radiance(theory, *candidate.marched);
    std::vector<float> lit;
    for (std::size_t i = 0; i < radiance.size(); i += 7) {
        if (radiance[i] > 0) lit.push_back(radiance[i]);
    }
    return lit.empty() ? 1 : quantile(lit, 0.5);
}

}  // namespace airlight
