#include "diagnosis/pairs.hpp"

#include <algorithm>

#include "math/constants.hpp"

namespace airlight {
namespace {

/// A change that leaves this many times the misfit cannot be half of the answer.
constexpr double most_worsening = 1.5;

/// Keeps an edge that has moved from counting for more than the rest of the picture.
Plane bounded(const Plane& error) {
    constexpr float most = 0.7F;
    return Plane::of([](const Packet& value) { return min(max(value, -most), most); }, error);
}

struct Change {
    Term term;
    Plane amount;
};

}  // namespace

std::vector<std::vector<Term>> promising_pairs(const Candidate& parent, const std::vector<Candidate>& children,
                                               const Fitter& fitter, std::size_t count) {
    const Theory before = fitter.theory_of(parent.terms);
    const Fitter::Residuals left = fitter.residuals(before, *parent.marched);
    const Plane error = bounded(left.error);
    const std::vector<const Hypothesis*> held = parent.hypotheses();
    std::vector<Change> changes;
    for (const Candidate& child : children) {
        const Theory after = fitter.theory_of(child.terms);
        const auto layout = [](const Composition& how) {
            return std::tuple(how.flips, how.channel_order, how.ground_counts);
        };
        if (layout(after.composition) != layout(before.composition) || child.misfit > most_worsening * parent.misfit)
            continue;
        const auto added = std::ranges::find_if(
            child.terms, [&](const Term& one) { return std::ranges::count(held, one.hypothesis) == 0; });
        changes.push_back(
            {*added, Plane::of(std::minus<>(), error, bounded(fitter.residuals(after, *child.marched).error))});
    }
    const auto product = [&](const Plane& a, const Plane& b) {
        return Plane::sum_of([](const Packet& x, const Packet& y, const Packet& w) { return x * y * w; }, a, b,
                             left.weight);
    };
    std::vector<double> sizes;
    std::vector<double> overlaps;
    for (const Change& change : changes) {
        sizes.push_back(product(change.amount, change.amount));
        overlaps.push_back(product(change.amount, error));
    }
    std::vector<std::pair<double, std::array<std::size_t, 2>>> gains;
    for (std::size_t i = 0; i < changes.size(); ++i) {
        for (std::size_t j = 0; j < i; ++j) {
            const Hypothesis& first = *changes[i].term.hypothesis;
            const Hypothesis& second = *changes[j].term.hypothesis;
            if (!(first.marches || second.marches) || first.contradicts(second)) continue;
            const double shared = product(changes[i].amount, changes[j].amount);
            const double determinant = sizes[i] * sizes[j] * 1.001 - square(shared);
            const double explained = sizes[j] * square(overlaps[i]) + sizes[i] * square(overlaps[j]) -
                                     2 * shared * overlaps[i] * overlaps[j];
            if (determinant > 0) gains.push_back({explained / determinant, {i, j}});
        }
    }
    std::ranges::sort(gains, std::greater());
    std::vector<std::vector<Term>> best(std::min(count, gains.size()), parent.terms);
    for (std::size_t k = 0; k < best.size(); ++k) {
        for (const std::size_t i : gains[k].second) best[k].push_back(changes[i].term);
    }
    return best;
}

}  // namespace airlight
