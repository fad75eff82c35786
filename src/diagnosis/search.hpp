#pragma once

#include <map>
#include <set>

#include "diagnosis/fitting.hpp"

namespace airlight {

/// Best-first search for the set of hypotheses with the least score. To expand a candidate is to try it with each
/// hypothesis more.
class CauseSearch {
public:
    CauseSearch(const Hypotheses& hypotheses, const Fitter& fitter);

    /// Stops sooner if nothing more could be gained.
    void run(int most_expansions);

    /// After the model has been calibrated again: fits the best few afresh, and forgets the rest.
    void refit();

    const Candidate& best() const;
    /// The best first.
    std::vector<Candidate> ranked() const;

private:
    using Set = std::vector<const Hypothesis*>;

    /// What may take a term's place: nothing, so that it stays, or what contradicts it, which is quick, or anything.
    enum class Swaps { none, rivals, any };

    Candidate with(const Candidate& parent, const Hypothesis& hypothesis) const;
    Candidate without(const Candidate& parent, std::size_t term, int iterations) const;
    /// A good fit may hold terms whose values have come to nothing. Each is dropped, or gives way to one of fewer
    /// values.
    Candidate simplified(Candidate candidate, double misfit_to_beat) const;
    /// Adds and removes hypotheses of composition for as long as that helps.
    Candidate recomposed(Candidate candidate, Swaps swaps = Swaps::rivals) const;
    /// Counts such as that of steps are picked again, since they were picked before the other terms were known.
    Candidate recounted(Candidate candidate) const;
    std::optional<Candidate> next_to_expand();
    void expand(const Candidate& parent);
    void keep(const Candidate& candidate);
    void prune();

    const Hypotheses& hypotheses_;
    const Fitter& fitter_;
    std::map<Set, Candidate> pool_;
    std::set<Set> expanded_;
    std::set<Set> pruned_;
};

}  // namespace airlight
