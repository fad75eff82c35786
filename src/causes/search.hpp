#pragma once

#include <map>

#include "causes/fitting.hpp"

namespace airlight {

/// The best explanation that lacks one claim of another's, and how much worse it predicts.
struct Challenge {
    Candidate rival;
    /// The logarithm of the ratio of their held-out misfits, over the parts where the two differ.
    double support = 0;
};

/// Stepwise selection. A move adds a hypothesis, drops one, or does both. Every move is scored by a linear fit, the
/// best few are fitted in full, and the search goes on from the best of those until none is better.
class CauseSearch {
public:
    CauseSearch(const Hypotheses& hypotheses, const Fitter& fitter) : hypotheses_(hypotheses), fitter_(fitter) {}

    struct Result {
        Candidate best;
        std::vector<Challenge> challenges;  ///< For each of its terms
    };

    /// All that some climbs have fitted, with the best first. They start from nothing and from each well-known method.
    /// They are made again without each mistake that the best names, since a false one hides the way to the true ones.
    std::vector<Terms> explore();
    Candidate climb(const Terms& start);

    /// Puts each term to its challenge. A rival that does better takes over, and is challenged in its turn.
    Result challenged(Candidate best, const std::vector<Terms>& explored);

private:
    using Tier = Hypothesis::Tier;
    using Move = Fitter::Promise;

    Candidate climb(Candidate from, Tier first, const Hypothesis* banned = nullptr);
    const std::vector<Move>& moves(const Candidate& from, Tier tier);
    struct Trial {
        Candidate candidate;
        std::vector<Slope> own;  ///< The slopes of the new term
        Fitter::Promise promise{HUGE_VAL};
    };
    /// With one hypothesis more, at the values that promise most. The other terms keep their values and their slopes.
    Trial with(const Candidate& from, const std::vector<Slope>& slopes, const Hypothesis& hypothesis) const;
    /// Fitted, and without the terms that do not pay their cost.
    Candidate settled(const Terms& terms, const Candidate* like) const;
    /// Of those that promise a score below `bound`.
    Candidate best_move(const Candidate& from, Tier first, Tier last, const Hypothesis* banned, double bound);
    Challenge challenge(const Candidate& best, const Hypothesis& claim, const std::vector<Terms>& explored);

    const Hypotheses& hypotheses_;
    const Fitter& fitter_;
    std::map<std::tuple<std::vector<const Hypothesis*>, double, Tier>, std::vector<Move>> known_moves_;
    std::map<const Move*, Candidate> settled_moves_;
};

/// Whether that much support makes a finding of a hypothesis. The less usual a kind of mistake is, and the more easily
/// an unknown method could pass for it, the more it needs.
bool is_enough(double support, const Hypothesis& hypothesis);

}  // namespace airlight
