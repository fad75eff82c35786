#include "causes/search.hpp"

#include <algorithm>

#include <tbb/parallel_for.h>

namespace airlight {
namespace {

/// The moves that are fitted in full.
constexpr std::size_t finalists = 3;
constexpr int full_iterations = 8;
/// One start in so many is fitted, before the best of them stands for its hypothesis.
constexpr std::size_t starts_for_each_fit = 16;
constexpr int screening_iterations = 3;
constexpr double least_gain = 0.02;
constexpr int most_moves = 16;
constexpr std::size_t most_bans = 4;

template <class Make>
auto in_parallel(std::size_t count, Make make) {
    std::vector<decltype(make(0))> made(count);
    tbb::parallel_for(
        tbb::blocked_range<std::size_t>(0, count, 1),
        [&](const tbb::blocked_range<std::size_t>& one) { made[one.begin()] = make(one.begin()); },
        tbb::simple_partitioner());
    return made;
}

bool holds(const Terms& terms, const Hypothesis* hypothesis) {
    return std::ranges::count(terms, hypothesis, &Term::hypothesis) > 0;
}

bool makes_claim(const Terms& terms, const Hypothesis* claim) {
    return claim != nullptr &&
           std::ranges::any_of(terms, [&](const Term& term) { return term.hypothesis->claims_the_same(*claim); });
}

/// An unknown method could pass for most mistakes, but not for a flip or for swapped channels.
bool is_easily_mimicked(const Hypothesis& hypothesis) {
    return hypothesis.kind == Cause::Kind::bug ||
           (hypothesis.kind == Cause::Kind::capture && !hypothesis.ranges.empty());
}

/// As support against it. One more key is enough to lose a tie, and a limit counts for half as much as a mistake.
double unlikeliness(const Terms& terms) {
    double sum = 0;
    for (const Term& term : terms)
        sum += term.hypothesis->cost * (term.hypothesis->kind == Cause::Kind::limit ? 1.25 : 2.5);
    return sum;
}

/// A mistake whose value has run to the end of its range is standing in for another. A landmark can vouch for itself.
bool is_believable(const Term& term) {
    const Hypothesis& hypothesis = *term.hypothesis;
    const bool may_be_at_end = !is_easily_mimicked(hypothesis) || hypothesis.landmark != Hypothesis::Landmark::none;
    for (std::size_t k = 0; k < hypothesis.ranges.size() && !may_be_at_end; ++k) {
        if (std::min(term.values[k] - hypothesis.ranges[k][0], hypothesis.ranges[k][1] - term.values[k]) <
            hypothesis.step / 2)
            return false;
    }
    return hypothesis.matters(term.values);
}

/// Those of the slopes that belong to these terms, but for one's.
std::vector<const Slope*> slopes_of(const Terms& terms, const std::vector<Slope>& slopes,
                                    const Hypothesis* but = nullptr) {
    std::vector<const Slope*> kept = pointers_to(slopes);
    std::erase_if(kept,
                  [&](const Slope* slope) { return slope->hypothesis == but || !holds(terms, slope->hypothesis); });
    return kept;
}

/// Whether one more term could pay its cost, even if it left no error at all.
bool leaves_room(const Candidate& candidate) { return std::log(candidate.misfit() / model_error) > cost_of_switch; }

}  // namespace

CauseSearch::Trial CauseSearch::with(const Candidate& from, const std::vector<Slope>& slopes,
                                     const Hypothesis& hypothesis) const {
    Terms terms = from.terms;
    std::erase_if(terms, [&](const Term& term) { return term.hypothesis->contradicts(hypothesis); });
    const std::vector<const Slope*> others = slopes_of(terms, slopes);
    terms.push_back({&hypothesis, {}});
    const auto trial_at = [&](const Hypothesis::Values& values, const Candidate& like) {
        terms.back().values = values;
        Trial trial{fitter_.evaluate(terms, &like)};
        trial.own = fitter_.slopes(trial.candidate, &hypothesis);
        std::vector<const Slope*> along = pointers_to(trial.own);
        along.insert(along.end(), others.begin(), others.end());
        trial.promise = fitter_.promise(trial.candidate.terms, trial.candidate.error, along);
        return trial;
    };
    std::vector<Trial> trials;
    for (const Hypothesis::Values& start :
         hypothesis.starts_for ? hypothesis.starts_for(from.terms, fitter_.median_radiance(from)) : hypothesis.starts)
        trials.push_back(trial_at(start, trials.empty() ? from : trials.back().candidate));
    const auto score_of = [](const Trial& trial) { return trial.promise.score; };
    std::ranges::stable_sort(trials, {}, score_of);
    trials.resize((trials.size() + starts_for_each_fit - 1) / starts_for_each_fit);
    for (Trial& trial : trials) {
        for (int i = 0; i < screening_iterations && !trial.own.empty(); ++i) {
            const double promised = trial.promise.score;
            trial = trial_at(std::ranges::find(trial.promise.terms, &hypothesis, &Term::hypothesis)->values,
                             trial.candidate);
            if (std::abs(trial.promise.score - promised) < least_gain) break;
        }
    }
    return trials.empty() ? Trial() : std::ranges::min(trials, {}, score_of);
}

/// The changes that two moves make to the logarithms are taken to add, so a swap needs no march of its own.
const std::vector<CauseSearch::Move>& CauseSearch::moves(const Candidate& from, Tier tier) {
    const auto [place, is_new] = known_moves_.try_emplace({from.hypotheses(), from.score, tier});
    std::vector<Move>& all = place->second;
    if (!is_new) return all;
    const std::vector<Slope> slopes = fitter_.slopes(from);
    const std::vector<Candidate> fewer = in_parallel(from.terms.size(), [&](std::size_t i) {
        return fitter_.evaluate(without(from.terms, from.terms[i].hypothesis), &from);
    });
    const auto moves_with = [&](std::size_t index) {
        const Hypothesis& hypothesis = hypotheses_[index];
        std::vector<Move> found;
        if (hypothesis.tier != tier ||
            (holds(from.terms, &hypothesis) && hypothesis.starts.size() == 1 && !hypothesis.starts_for))
            return found;
        const Trial trial = with(from, slopes, hypothesis);
        const Candidate& added = trial.candidate;
        if (!added.light) return found;
        const auto add_move = [&](const Terms& terms, const Plane& error) {
            std::vector<const Slope*> along = slopes_of(terms, slopes, &hypothesis);
            for (const Slope& slope : trial.own) along.push_back(&slope);
            found.push_back(fitter_.promise(terms, error, along));
        };
        found.push_back(trial.promise);
        for (std::size_t i = 0; i < fewer.size(); ++i) {
            const Hypothesis* dropped = from.terms[i].hypothesis;
            if (dropped->contradicts(hypothesis)) continue;
            add_move(without(added.terms, dropped),
                     Plane::of([](const Packet& a, const Packet& b, const Packet& both) { return a + b - both; },
                               added.error, fewer[i].error, from.error));
        }
        return found;
    };
    for (const std::vector<Move>& some : in_parallel(hypotheses_.size(), moves_with))
        all.insert(all.end(), some.begin(), some.end());
    return all;
}

Candidate CauseSearch::settled(const Terms& terms, const Candidate* like) const {
    Candidate candidate = fitter_.fit(fitter_.evaluate(terms, like), full_iterations);
    while (true) {
        const std::vector<Slope> slopes = fitter_.slopes(candidate);
        std::pair<double, Candidate> least_missed(candidate.score, {});
        for (const Term& term : candidate.terms) {
            Candidate fewer = fitter_.evaluate(without(candidate.terms, term.hypothesis), &candidate);
            const bool is_tenable = is_believable(term) && !fitter_.model().refutes(candidate.terms, term);
            const double score = is_tenable
                                     ? fitter_.promise(fewer.terms, fewer.error, slopes_of(fewer.terms, slopes)).score
                                     : -HUGE_VAL;
            if (score < least_missed.first) least_missed = {score, std::move(fewer)};
        }
        if (!least_missed.second.light) return candidate;
        Candidate fewer = fitter_.fit(least_missed.second, full_iterations);
        if (least_missed.first > -HUGE_VAL && fewer.score > candidate.score) return candidate;
        candidate = std::move(fewer);
    }
}

Candidate CauseSearch::best_move(const Candidate& from, Tier first, Tier last, const Hypothesis* banned, double bound) {
    std::vector<const Move*> allowed;
    for (const Tier tier : {Tier::picture, Tier::method, Tier::key}) {
        if (tier < first || tier > last) continue;
        for (const Move& move : moves(from, tier)) {
            if (move.score < bound && !makes_claim(move.terms, banned)) allowed.push_back(&move);
        }
    }
    std::ranges::stable_sort(allowed, {}, &Move::score);
    const std::vector<Candidate> fitted = in_parallel(std::min(finalists, allowed.size()), [&](std::size_t i) {
        return settled_moves_.contains(allowed[i]) ? settled_moves_.at(allowed[i]) : settled(allowed[i]->terms, &from);
    });
    for (std::size_t i = 0; i < fitted.size(); ++i) settled_moves_.emplace(allowed[i], fitted[i]);
    return fitted.empty() ? Candidate() : std::ranges::min(fitted, {}, &Candidate::score);
}

/// Tiers up to `first` are always tried. Each later one is tried only when those before it have nothing to give.
Candidate CauseSearch::climb(Candidate from, Tier first, const Hypothesis* banned) {
    for (int count = 0; count < most_moves && leaves_room(from); ++count) {
        const double bound = from.score + cost_of_switch / 2;
        Candidate next = best_move(from, Tier::picture, first, banned, bound);
        for (const Tier tier : {Tier::method, Tier::key}) {
            if (tier > first && !(next.score < from.score - least_gain))
                next = best_move(from, tier, tier, banned, bound);
        }
        if (!(next.score < from.score - least_gain)) break;
        from = std::move(next);
    }
    return from;
}

Candidate CauseSearch::climb(const Terms& start) { return climb(settled(start, nullptr), Tier::picture); }

std::vector<Terms> CauseSearch::explore() {
    std::map<std::string, Terms> methods = {{"", {}}};
    for (const Hypothesis& hypothesis : hypotheses_) {
        for (const auto& [name, values] : hypothesis.in_methods) methods[name].push_back({&hypothesis, values});
    }
    std::vector<Candidate> ends;
    const auto climb_from = [&](Terms start, const Hypothesis* banned) {
        std::erase_if(start, [&](const Term& term) { return makes_claim({term}, banned); });
        const Candidate reached = climb(fitter_.evaluate(start), Tier::key, banned);
        ends.push_back(settled(reached.terms, &reached));
        std::ranges::stable_sort(ends, {}, &Candidate::score);
    };
    for (const auto& [name, terms] : methods) climb_from(terms, nullptr);
    const auto climb_without = [&](const Hypothesis& banned) {
        const Terms best = ends.front().terms;
        for (const auto& [name, terms] : methods) climb_from(terms, &banned);
        climb_from(best, &banned);
    };
    // Coarse steps can stand in for wrong keys too, but then they seldom fit closely.
    const Hypothesis any_steps{.family = "steps"};
    if (!ends.front().fits_closely() && makes_claim(ends.front().terms, &any_steps)) climb_without(any_steps);
    Terms tried;
    while (tried.size() < most_bans) {
        const auto doubted = std::ranges::find_if(ends.front().terms, [&](const Term& term) {
            return is_easily_mimicked(*term.hypothesis) && !makes_claim(tried, term.hypothesis);
        });
        if (doubted == ends.front().terms.end()) break;
        climb_without(*tried.emplace_back(*doubted).hypothesis);
    }
    for (const auto& [move, candidate] : settled_moves_) ends.push_back(candidate);
    std::ranges::sort(ends, {}, &Candidate::score);
    std::vector<Terms> explored;
    std::ranges::transform(ends, std::back_inserter(explored), &Candidate::terms);
    return explored;
}

Challenge CauseSearch::challenge(const Candidate& best, const Hypothesis& claim, const std::vector<Terms>& explored) {
    std::vector<Candidate> rivals = {best_move(best, Tier::picture, Tier::key, &claim, HUGE_VAL),
                                     settled(without(best.terms, &claim), &best)};
    const auto other_way =
        std::ranges::find_if(explored, [&](const Terms& terms) { return !makes_claim(terms, &claim); });
    if (other_way != explored.end()) rivals.push_back(settled(*other_way, &best));
    Challenge result{std::ranges::min(rivals, {}, &Candidate::score)};
    const std::vector<double> own = fitter_.held_out_misfits(best);
    const std::vector<double> other = fitter_.held_out_misfits(result.rival);
    // One part may be fitted closely by chance, so each is taken to be at least somewhat as wrong as the sky is.
    double floor = model_error;
    for (std::size_t part = 0; part < own.size(); ++part)
        floor += fitter_.evidence().parts[part].is_ground ? 0 : fitter_.shares()[part] * own[part] / 2;
    double weight = 1e-9;
    for (std::size_t part = 0; part < own.size(); ++part) {
        const double gain = std::log((other[part] + floor) / (own[part] + floor));
        result.support += fitter_.shares()[part] * std::abs(gain) * gain;
        weight += fitter_.shares()[part] * std::abs(gain);
    }
    result.support =
        result.support / weight + std::max(unlikeliness(result.rival.terms) - unlikeliness(best.terms), 0.0);
    return result;
}

CauseSearch::Result CauseSearch::challenged(Candidate best, const std::vector<Terms>& explored) {
    Result result{std::move(best)};
    while (result.challenges.size() < result.best.terms.size()) {
        Challenge next = challenge(result.best, *result.best.terms[result.challenges.size()].hypothesis, explored);
        if (next.rival.score < result.best.score - least_gain) {
            result = {climb(std::move(next.rival), Tier::picture)};
        } else {
            result.challenges.push_back(std::move(next));
        }
    }
    return result;
}

bool is_enough(double support, const Hypothesis& hypothesis) {
    return support > std::log(is_easily_mimicked(hypothesis) || hypothesis.mimics ? 2.2 : 1.5);
}

}  // namespace airlight
