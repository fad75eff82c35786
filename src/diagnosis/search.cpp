#include "diagnosis/search.hpp"

#include <algorithm>

#include <tbb/parallel_for.h>

namespace airlight {
namespace {

/// Every hypothesis is screened by a few iterations, and the most promising are then fitted in full.
constexpr int screening_iterations = 2;
constexpr int full_iterations = 10;
constexpr std::size_t finalists = 6;

bool can_join(const Hypothesis& hypothesis, const Candidate& candidate) {
    return std::ranges::none_of(candidate.terms, [&](const Term& term) {
        return term.hypothesis == &hypothesis ||
               std::ranges::find_first_of(term.hypothesis->excludes, hypothesis.excludes) !=
                   term.hypothesis->excludes.end();
    });
}

/// Whether one more cause could pay its cost.
bool leaves_room(const Candidate& candidate) {
    return std::log(1 + std::max(candidate.misfit, 0.0) / model_error) > cost_of_switch;
}

template <class Make>
std::vector<Candidate> in_parallel(std::size_t count, Make make) {
    std::vector<Candidate> made(count);
    tbb::parallel_for(
        tbb::blocked_range<std::size_t>(0, count, 1),
        [&](const tbb::blocked_range<std::size_t>& one) { made[one.begin()] = make(one.begin()); },
        tbb::simple_partitioner());
    return made;
}

}  // namespace

CauseSearch::CauseSearch(const Hypotheses& hypotheses, const Fitter& fitter)
    : hypotheses_(hypotheses), fitter_(fitter) {
    const Candidate nothing = fitter_.evaluate({});
    keep(nothing);
    keep(recomposed(nothing));
}

Candidate CauseSearch::with(const Candidate& parent, const Hypothesis& hypothesis) const {
    Candidate best;
    for (Hypothesis::Values start :
         hypothesis.start_from ? std::vector<Hypothesis::Values>{hypothesis.start_from(fitter_.median_radiance(parent))}
                               : hypothesis.starts) {
        for (double& value : start) value = std::clamp(value, hypothesis.low, hypothesis.high);
        std::vector<Term> terms = parent.terms;
        terms.push_back({&hypothesis, start});
        Candidate tried =
            fitter_.fit(fitter_.evaluate(terms, &parent), hypothesis.marches ? 1 : 4, Fitter::Free::composition);
        if (!best.marched || tried.misfit < best.misfit) best = std::move(tried);
    }
    return best;
}

Candidate CauseSearch::without(const Candidate& parent, std::size_t term, int iterations) const {
    std::vector<Term> terms = parent.terms;
    terms.erase(terms.begin() + static_cast<std::ptrdiff_t>(term));
    const Candidate fewer = fitter_.fit(fitter_.evaluate(terms, &parent), 3, Fitter::Free::composition);
    return fitter_.fit(fewer, iterations, Fitter::Free::all);
}

Candidate CauseSearch::recomposed(Candidate candidate) const {
    while (true) {
        Candidate best = candidate;
        const auto consider = [&](Candidate other) {
            if (other.score() < best.score() - 1e-3) best = std::move(other);
        };
        const auto add_to = [&](const Candidate& base, const Hypothesis* rival) {
            for (const Hypothesis& hypothesis : hypotheses_) {
                const bool wanted = rival == nullptr || (&hypothesis != rival && !can_join(hypothesis, candidate));
                if (!hypothesis.marches && wanted && can_join(hypothesis, base)) consider(with(base, hypothesis));
            }
        };
        if (leaves_room(candidate)) add_to(candidate, nullptr);
        for (std::size_t i = 0; i < candidate.terms.size(); ++i) {
            if (candidate.terms[i].hypothesis->marches) continue;
            const Candidate fewer = without(candidate, i, 0);
            consider(fewer);
            add_to(fewer, candidate.terms[i].hypothesis);
        }
        if (best.hypotheses() == candidate.hypotheses()) return candidate;
        candidate = std::move(best);
    }
}

void CauseSearch::keep(const Candidate& candidate) {
    const auto [place, added] = pool_.try_emplace(candidate.hypotheses(), candidate);
    if (!added && candidate.score() < place->second.score()) place->second = candidate;
}

void CauseSearch::expand(const Candidate& parent) {
    expanded_.insert(parent.hypotheses());
    Set possible;
    for (const Hypothesis& hypothesis : hypotheses_) {
        if (can_join(hypothesis, parent)) possible.push_back(&hypothesis);
    }
    const bool marches = std::ranges::any_of(parent.hypotheses(), &Hypothesis::marches);
    std::vector<Candidate> screened = in_parallel(possible.size(), [&](std::size_t i) {
        const Candidate tried = with(parent, *possible[i]);
        const bool worth_fitting = possible[i]->marches || (marches && tried.misfit < 2 * parent.misfit + model_error);
        return fitter_.fit(tried, worth_fitting ? (possible[i]->marches ? screening_iterations : 1) : 0,
                           Fitter::Free::all);
    });
    std::ranges::stable_sort(screened, {}, &Candidate::score);
    screened.resize(std::min(screened.size(), finalists));
    std::vector<Candidate> fitted(screened.size());
    const std::vector<Candidate> finished = in_parallel(screened.size(), [&](std::size_t i) {
        fitted[i] = fitter_.fit(screened[i], full_iterations, Fitter::Free::all);
        const Candidate other = recomposed(fitted[i]);
        return other.terms == fitted[i].terms ? other : fitter_.fit(other, full_iterations, Fitter::Free::all);
    });
    for (std::size_t i = 0; i < finished.size(); ++i) {
        keep(fitted[i]);
        keep(finished[i]);
    }
}

/// Tries the best without each of its terms, until none can be spared.
void CauseSearch::prune() {
    while (pruned_.insert(best().hypotheses()).second) {
        const Candidate whole = best();
        for (const Candidate& fewer :
             in_parallel(whole.terms.size(), [&](std::size_t i) { return without(whole, i, full_iterations / 2); }))
            keep(fewer);
    }
}

/// First the best, for a cause that it lacks. Then the best without each term, for a cause to put in that one's place,
/// beginning with the term that does least. Then the runners-up.
std::optional<Candidate> CauseSearch::next_to_expand() {
    prune();
    const Candidate& whole = best();
    if (leaves_room(whole) && !expanded_.contains(whole.hypotheses())) return whole;
    const std::vector<Candidate> all = ranked();
    for (const Candidate& other : all) {
        const bool is_part = other.terms.size() + 1 == whole.terms.size() &&
                             std::ranges::includes(whole.hypotheses(), other.hypotheses());
        if (is_part && !expanded_.contains(other.hypotheses())) return other;
    }
    for (const Candidate& other : all) {
        if (leaves_room(whole) && !expanded_.contains(other.hypotheses())) return other;
    }
    return std::nullopt;
}

void CauseSearch::run(int most_expansions) {
    for (int i = 0; i < most_expansions; ++i) {
        const std::optional<Candidate> next = next_to_expand();
        if (!next) return;
        expand(*next);
    }
    prune();
}

void CauseSearch::refit() {
    std::vector<Candidate> old = ranked();
    old.resize(std::min(old.size(), finalists));
    pool_.clear();
    expanded_.clear();
    pruned_.clear();
    keep(fitter_.evaluate({}));
    for (const Candidate& again : in_parallel(old.size(), [&](std::size_t i) {
             return fitter_.fit(fitter_.evaluate(old[i].terms), full_iterations, Fitter::Free::all);
         }))
        keep(again);
    keep(recomposed(best()));
    prune();
}

const Candidate& CauseSearch::best() const {
    return std::ranges::min_element(pool_, {}, [](const auto& entry) { return entry.second.score(); })->second;
}

std::vector<Candidate> CauseSearch::ranked() const {
    std::vector<Candidate> all;
    for (const auto& entry : pool_) all.push_back(entry.second);
    std::ranges::stable_sort(all, {}, &Candidate::score);
    return all;
}

}  // namespace airlight
