#include "diagnosis/accounts.hpp"

#include <algorithm>

#include "math/statistics.hpp"

namespace airlight {
namespace {

/// The mean size of a standard normal variable.
constexpr float mean_noise = 0.7979F;
/// The least change is advised that leaves no more than this share of a cause's effect.
constexpr double most_left_by_mend = 0.25;

double mean_error(const Plane& a, const Plane& b, const Plane& floors, const Plane& weight) {
    const auto error = [](const Packet& x, const Packet& y, const Packet& floor, const Packet& w) {
        return w * ratio(max(x - y, y - x), max(y, floor));
    };
    return Plane::sum_of(error, a, b, floors, weight) / std::max(Plane::sum_of(std::identity(), weight), 1e-30);
}

Plane greater_of(const Plane& a, const Plane& b) {
    return Plane::of([](const Packet& x, const Packet& y) { return max(x, y); }, a, b);
}

}  // namespace

Accounts::Accounts(const Fitter& fitter, const Plane& truth, const Candidate& best)
    : fitter_(fitter),
      evidence_(fitter.evidence()),
      truth_(truth),
      best_(best),
      true_floors_(truth.size(), 1),
      ground_(truth.size()),
      weight_(fitter.trust(composition_of(best.terms)).weight) {
    const std::size_t channels = evidence_.channels;
    for (std::size_t view = 0; view < evidence_.grids.size(); ++view) {
        const std::size_t first = evidence_.first_blocks[view] * channels;
        const std::size_t end = evidence_.first_blocks[view + 1] * channels;
        std::vector<float> values;
        for (std::size_t i = first; i < end; ++i) values.push_back(truth[i]);
        const float floor = std::max(0.01F * quantile(values, 0.9), 1e-25F);  // as in `compare`
        for (std::size_t i = first; i < end; ++i) true_floors_[i] = floor;
    }
    for (const Evidence::Part& part : evidence_.parts) {
        for (std::size_t i = 0; part.is_ground && i < part.blocks.size() * channels; ++i)
            ground_[part.blocks[i / channels] * channels + i % channels] = 1;
    }
}

Plane Accounts::picture_of(const Candidate& candidate) const {
    Plane picture = fitter_.picture(composition_of(candidate.terms), *candidate.light);
    if (ground_counts_) return picture;
    return Plane::of(
        [](const Packet& ground, const Packet& seen, const Packet& own) { return where_positive(ground, seen, own); },
        ground_, evidence_.arranged(composition_of(candidate.terms)).values, picture);
}

Plane Accounts::as_captured(const Plane& picture, const Composition& how) const {
    Plane result = picture;
    for (std::size_t i = 0; i < evidence_.channels * evidence_.first_blocks.back(); ++i)
        result[i] = picture[evidence_.true_place(i, how)];
    return result;
}

double Accounts::plain_error() const {
    return mean_error(evidence_.arranged({}).values, truth_, true_floors_, fitter_.trust({}).weight);
}

std::vector<ViewError> Accounts::by_view() const {
    std::vector<ViewError> views;
    const Plane explained = picture_of(best_);
    for (std::size_t view = 0; view < evidence_.grids.size(); ++view) {
        const auto within = [&](Plane weight) {
            for (std::size_t i = 0; i < weight.size(); ++i) {
                const std::size_t block = i / evidence_.channels;
                if (block < evidence_.first_blocks[view] || block >= evidence_.first_blocks[view + 1]) weight[i] = 0;
            }
            return weight;
        };
        views.push_back(
            {"", mean_error(evidence_.arranged({}).values, truth_, true_floors_, within(fitter_.trust({}).weight)),
             mean_error(evidence_.arranged(composition_of(best_.terms)).values, explained, evidence_.floors,
                        within(weight_))});
    }
    return views;
}

double Accounts::noise() const {
    return mean_noise * Plane::sum_of(std::multiplies<>(), fitter_.trust(composition_of(best_.terms)).noise, weight_) /
           std::max(Plane::sum_of(std::identity(), weight_), 1e-30);
}

double Accounts::error_of(const Candidate& candidate, Over over) const {
    const Composition how = composition_of(candidate.terms);
    const Packet of_ground = over == Over::sky ? 0 : 1;
    const Packet of_sky = over == Over::ground ? 0 : 1;
    const Plane weight = Plane::of(
        [&](const Packet& own, const Packet& ground) { return own * where_positive(ground, of_ground, of_sky); },
        fitter_.trust(how).weight, ground_);
    const Plane& seen = evidence_.arranged(how).values;
    return mean_error(seen, picture_of(candidate), greater_of(seen, evidence_.floors), weight);
}

/// What the best explanation leaves unexplained is taken to stay.
double Accounts::error_if_made_with(const Terms& terms) const {
    const Composition before = composition_of(best_.terms);
    const Composition after = composition_of(terms);
    const auto moved = [&](const Packet& seen, const Packet& old, const Packet& changed, const Packet& floor) {
        return changed * ratio(seen + floor, old + floor);
    };
    const Plane mended = Plane::of(moved, evidence_.arranged(before).values, fitter_.picture(before, *best_.light),
                                   fitter_.picture(after, *fitter_.evaluate(terms, &best_).light), evidence_.floors);
    return mean_error(as_captured(mended, after), truth_, true_floors_, fitter_.trust({}).weight);
}

Cause Accounts::cause_with_costs(const Term& term) const {
    Cause cause = cause_of(term);
    const Terms rest = without(best_.terms, term.hypothesis);
    const Composition how = composition_of(best_.terms);
    const Plane with = as_captured(picture_of(best_), how);
    const Plane lacking = as_captured(picture_of(fitter_.evaluate(rest, &best_)), composition_of(rest));
    const Plane brighter = greater_of(with, evidence_.floors);
    cause.error = mean_error(with, lacking, brighter, as_captured(weight_, how));

    // A mend is judged by how near it comes to the picture without the cause, since other errors may cancel it.
    Terms mended = rest;
    for (const auto& [words, values] : term.hypothesis->mends(term.values)) {
        mended = rest;
        mended.push_back({term.hypothesis, values});
        cause.remedy = words;
        const Plane nearer = as_captured(picture_of(fitter_.evaluate(mended, &best_)), how);
        if (mean_error(nearer, lacking, brighter, as_captured(weight_, how)) < most_left_by_mend * cause.error) break;
    }
    cause.error_if_mended = error_if_made_with(mended);
    return cause;
}

Cause Accounts::give_up_ground() {
    const Composition how = composition_of(best_.terms);
    Terms rest = best_.terms;
    std::erase_if(rest, [](const Term& term) { return std::ranges::count(term.hypothesis->excludes, "ground") > 0; });
    const Plane lit = picture_of(fitter_.evaluate(rest, &best_));
    const Plane& seen = evidence_.arranged(how).values;
    const Plane drawn =
        Plane::of([](const Packet& ground, const Packet& a, const Packet& b) { return where_positive(ground, a, b); },
                  ground_, seen, lit);
    const Plane brighter = greater_of(drawn, evidence_.floors);
    ground_counts_ = false;
    return {.cause = "no_ground",
            .kind = Cause::Kind::limit,
            .text = "What is drawn below the horizon is not the scene's ground.",
            .error = mean_error(drawn, lit, brighter, weight_),
            .remedy = "Draw it, or leave it out with --ignore-region ground"};
}

}  // namespace airlight
