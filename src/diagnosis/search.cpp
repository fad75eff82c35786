#include "diagnosis/search.hpp"

#include <algorithm>

#include <tbb/parallel_for.h>

#include "diagnosis/pairs.hpp"

namespace airlight {
namespace {

/// Every hypothesis is screened by a few iterations, and the most promising are then fitted in full.
constexpr int screening_iterations = 2;
constexpr int full_iterations = 10;
constexpr std::size_t finalists = 6;
constexpr std::size_t paired_finalists = 4;
/// While the best is far from the capture, causes are charged this share of their cost.
constexpr double lenient_share = 0.3;

bool can_join(const Hypothesis& hypothesis, const Candidate& candidate) {
    return std::ranges::none_of(candidate.terms,
                                [&](const Term& term) { return term.hypothesis->contradicts(hypothesis); });
}

/// Whether one more cause could pay its cost.
bool leaves_room(const Candidate& candidate) {
    return std::log(1 + std::max(candidate.misfit, 0.0) / model_error) > cost_of_switch;
}

bool is_far(const Candidate& candidate) { return candidate.misfit > 5 * model_error; }

/// Changes to the composition are tried with every finalist anyway, so only the best of those is one itself.
std::vector<Candidate> finalists_among(std::vector<Candidate> children, const Candidate& parent) {
    std::ranges::stable_sort(children, {}, &Candidate::score);
    const auto marching = [](const Candidate& one) {
        return std::ranges::count_if(one.hypotheses(), &Hypothesis::marches);
    };
    std::array<std::size_t, 2> room = {1, finalists};
    std::vector<Candidate> chosen;
    for (Candidate& child : children) {
        std::size_t& places = room.at(marching(child) - marching(parent));
        if (places == 0) continue;
        --places;
        chosen.push_back(std::move(child));
    }
    return chosen;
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
    if (leaves_room(best()) && !best().terms.empty()) expand(nothing);  // in case one key passes for those
    if (!is_far(best())) return;
    std::vector<Term> usual;
    for (const Hypothesis& hypothesis : hypotheses_) {
        if (hypothesis.is_usual) usual.push_back({&hypothesis, {}});
    }
    expand(recomposed(fitter_.evaluate(usual, &nothing), Swaps::none));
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

Candidate CauseSearch::simplified(Candidate candidate, double misfit_to_beat) const {
    while (candidate.misfit + model_error < std::exp(-cost_of_switch) * (misfit_to_beat + model_error)) {
        const auto idle = std::ranges::find_if(candidate.terms,
                                               [](const Term& term) { return !term.hypothesis->matters(term.values); });
        if (idle == candidate.terms.end()) break;
        const Hypothesis& dropped = *idle->hypothesis;
        const bool has_several_values = idle->values.size() > 1;
        const Candidate fewer = without(candidate, idle - candidate.terms.begin(), has_several_values ? 0 : 1);
        candidate = fewer;
        for (const Hypothesis& other : hypotheses_) {
            const bool is_simpler =
                has_several_values && other.key == dropped.key && other.cost < dropped.cost && other.step > 0;
            if (!is_simpler || !other.contradicts(dropped) || !can_join(other, fewer)) continue;
            const Candidate tried = fitter_.fit(with(fewer, other), full_iterations, Fitter::Free::all);
            if (tried.misfit < candidate.misfit) candidate = tried;
        }
    }
    return candidate;
}

Candidate CauseSearch::recomposed(Candidate candidate, Swaps swaps) const {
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
            if (candidate.terms[i].hypothesis->marches || swaps == Swaps::none) continue;
            const Candidate fewer = without(candidate, i, 0);
            consider(fewer);
            add_to(fewer, swaps == Swaps::any ? nullptr : candidate.terms[i].hypothesis);
        }
        if (best.hypotheses() == candidate.hypotheses()) return candidate;
        candidate = std::move(best);
    }
}

Candidate CauseSearch::recounted(Candidate candidate) const {
    for (std::size_t i = 0; i < candidate.terms.size(); ++i) {
        const Hypothesis& hypothesis = *candidate.terms[i].hypothesis;
        if (hypothesis.step > 0 || hypothesis.starts.size() < 2) continue;
        const Candidate again = with(without(candidate, i, 0), hypothesis);
        if (again.misfit < candidate.misfit) candidate = again;
    }
    return candidate;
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
    const std::vector<std::vector<Term>> pairs = promising_pairs(parent, screened, fitter_, paired_finalists);
    screened = finalists_among(std::move(screened), parent);
    for (const std::vector<Term>& terms : pairs) screened.push_back(fitter_.evaluate(terms));
    std::vector<Candidate> fitted(screened.size());
    const std::vector<Candidate> finished = in_parallel(screened.size(), [&](std::size_t i) {
        fitted[i] = simplified(fitter_.fit(screened[i], full_iterations, Fitter::Free::all), parent.misfit);
        const Candidate other = recounted(recomposed(fitted[i]));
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
        keep(recomposed(whole, Swaps::any));
    }
}

/// First the best, for a cause that it lacks. Then the best without each term, for a cause to put in that one's place,
/// beginning with the term that does least. Then the runners-up. But a capture that is still far from explained may
/// have many causes, none of which pays its cost alone. Then the closer fits come first.
std::optional<Candidate> CauseSearch::next_to_expand() {
    prune();
    const Candidate& whole = best();
    if (leaves_room(whole) && !expanded_.contains(whole.hypotheses())) return whole;
    std::vector<Candidate> all = ranked();
    if (is_far(whole)) {
        const auto lenient = [](const Candidate& one) { return one.score() - (1 - lenient_share) * one.cost(); };
        std::erase_if(all, [&](const Candidate& one) { return expanded_.contains(one.hypotheses()); });
        return all.empty() ? std::nullopt : std::optional(std::ranges::min(all, {}, lenient));
    }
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
             return simplified(fitter_.fit(fitter_.evaluate(old[i].terms), full_iterations, Fitter::Free::all),
                               HUGE_VAL);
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
