#include "causes/fitting.hpp"

#include <algorithm>
#include <numeric>

#include "causes/tone_curves.hpp"
#include "math/constants.hpp"
#include "math/statistics.hpp"

namespace airlight {
namespace {

constexpr float least_noise = 0.001F;
/// The mean of √(x² + 1) for a standard normal x.
constexpr float mean_softened_noise = 1.3545F;
/// A value that changes by more than this in one step of a derivative has been crossed by an edge.
constexpr float most_smooth_change = 0.1F;
constexpr double longest_move = 100;  // in such steps
/// With this many views, whole views are held out.
constexpr std::size_t many_views = 3;

/// The terms that decide the light, or just its tables.
Terms deciding(Terms terms, bool only_tables) {
    std::erase_if(terms, [&](const Term& term) {
        return !term.hypothesis->apply || (only_tables && term.hypothesis->keeps_tables);
    });
    for (Term& term : terms) {
        if (term.hypothesis->compose) term.values.clear();
    }
    return terms;
}

Terms stepped(Terms terms, std::span<const Slope* const> slopes, const std::vector<double>& steps, double share) {
    for (std::size_t i = 0; i < slopes.size(); ++i) {
        const Hypothesis& hypothesis = *slopes[i]->hypothesis;
        double& value = std::ranges::find(terms, &hypothesis, &Term::hypothesis)->values[slopes[i]->value];
        const auto [low, high] = hypothesis.ranges[slopes[i]->value];
        if (std::isfinite(steps[i])) value = std::clamp(value + share * steps[i] * hypothesis.step, low, high);
    }
    return terms;
}

template <class Visit>
void for_each_value(const Evidence::Part& part, std::size_t channels, Visit visit) {
    for (const std::size_t block : part.blocks) {
        for (std::size_t i = block * channels; i < (block + 1) * channels; ++i) visit(i);
    }
}

}  // namespace

double cost_of(const Terms& terms) {
    double sum = 0;
    for (const Term& term : terms) sum += term.hypothesis->cost;
    return sum;
}

std::vector<const Hypothesis*> Candidate::hypotheses() const {
    std::vector<const Hypothesis*> all;
    for (const Term& term : terms) all.push_back(term.hypothesis);
    return all;
}

double Candidate::misfit() const { return std::exp(score - cost_of(terms)); }

std::vector<const Slope*> pointers_to(const std::vector<Slope>& slopes) {
    std::vector<const Slope*> all;
    for (const Slope& slope : slopes) all.push_back(&slope);
    return all;
}

/// A part's share goes as the root of its size, so that a mistake in a strip of ground can still pay its cost.
Fitter::Fitter(const LightModel& model, const Evidence& evidence) : model_(model), evidence_(evidence) {
    Plane counted(evidence.floors.size());
    for (const Evidence::Part& part : evidence.parts) {
        for_each_value(part, evidence.channels, [&](std::size_t i) { counted[i] = 1; });
        shares_.push_back(std::sqrt(static_cast<double>(part.blocks.size())));
    }
    const double total = std::reduce(shares_.begin(), shares_.end());
    for (double& share : shares_) share /= total;
    for (int i = 0; i < (evidence.channels == 3 ? 4 * std::ssize(channel_orders) : 4); ++i) {
        const Evidence::Arranged& capture = evidence.arranged({.flips = i % 4, .channel_order = i / 4});
        const auto both = [](const Packet& own, const Packet& traced) {
            return sqrt(own * own + traced * traced + square(least_noise));
        };
        const auto weight = [](const Packet& own, const Packet& traced, const Packet& counts) {
            return ratio(own * counts, 1 + traced * (1 / halving_noise));
        };
        trusts_.push_back(
            {Plane::of(both, capture.noise, model.noise()), Plane::of(weight, capture.weight, model.noise(), counted)});
    }
}

Plane picture_of(const Light& light, const Composition& how, std::size_t channels) {
    Plane sum = light.emitted;
    sum.add(light.air_single, static_cast<float>(how.single_scale));
    sum.add(light.air_multiple, static_cast<float>(how.multiple_scale));
    sum.add(light.air_bounced, static_cast<float>(how.multiple_scale * how.bounce_scale));
    sum.add(light.ground_single, static_cast<float>(how.ground_scale));
    sum.add(light.ground_multiple, static_cast<float>(how.skylight_scale));
    for (std::size_t c = 0; c < channels; ++c) {
        const auto gain = static_cast<float>(how.gains.at(channels == 3 ? c : 0));
        const auto ambient = static_cast<float>(how.ambient.at(channels == 3 ? c : 0));
        for (std::size_t i = c; (gain != 1 || ambient != 0) && i < sum.size(); i += channels)
            sum[i] = sum[i] * gain + ambient;
    }
    return Plane::of([&](const Packet& value) { return tone_mapped(how.tone, value); }, sum);
}

double Fitter::median_radiance(const Candidate& candidate) const {
    Composition how = composition_of(candidate.terms);
    how.gains = {1, 1, 1};
    how.ambient = {};
    how.tone = {};
    const Plane radiance = picture(how, *candidate.light);
    std::vector<float> lit;
    for (std::size_t i = 0; i < radiance.size(); ++i) {
        if (radiance[i] > 1e-29F) lit.push_back(radiance[i]);
    }
    return lit.empty() ? 1 : quantile(lit, 0.5);
}

std::vector<double> Fitter::misfits_of(const Plane& error, const Trust& trust) const {
    const auto excess = [](const Packet& own, const Packet& noise, const Packet& weight) {
        return weight * loss_knee *
               log(ratio(loss_knee + softened(own, noise), loss_knee + mean_softened_noise * noise));
    };
    const Plane losses = Plane::of(excess, error, trust.noise, trust.weight);
    std::vector<double> misfits;
    for (const Evidence::Part& part : evidence_.parts) {
        float loss = 0;
        float weight = 1e-20F;
        for_each_value(part, evidence_.channels, [&](std::size_t i) {
            loss += losses[i];
            weight += trust.weight[i];
        });
        misfits.push_back(std::isnan(loss) ? HUGE_VAL : std::max(double{loss / weight}, -model_error / 4));
    }
    return misfits;
}

double Fitter::score_of(const std::vector<double>& misfits, const Terms& terms) const {
    double score = cost_of(terms);
    for (std::size_t part = 0; part < misfits.size(); ++part)
        score += shares_[part] * std::log(misfits[part] + model_error);
    return score;
}

Plane Fitter::weight_of(const std::vector<double>& misfits, const Trust& trust) const {
    Plane weight = trust.weight;
    for (std::size_t part = 0; part < misfits.size(); ++part) {
        float total = 1e-3F;
        for_each_value(evidence_.parts[part], evidence_.channels, [&](std::size_t i) { total += weight[i]; });
        const auto factor = static_cast<float>(shares_[part] / (misfits[part] + model_error) / total);
        for_each_value(evidence_.parts[part], evidence_.channels, [&](std::size_t i) { weight[i] *= factor; });
    }
    return weight;
}

Candidate Fitter::evaluate(Terms terms, const Candidate* like) const {
    std::ranges::sort(terms, std::less(), &Term::hypothesis);
    const auto shares = [&](bool only_tables) {
        return like != nullptr && deciding(terms, only_tables) == deciding(like->terms, only_tables);
    };
    Candidate result{.light =
                         shares(false) ? like->light : model_.light(terms, shares(true) ? like->light.get() : nullptr)};
    const Composition how = composition_of(terms);
    result.error = Plane::of(
        [](const Packet& logs, const Packet& value, const Packet& floor) { return logs - log(value + floor); },
        evidence_.arranged(how).logs, picture(how, *result.light), evidence_.floors);
    result.misfits = misfits_of(result.error, trust(how));
    result.score = score_of(result.misfits, terms);
    result.terms = std::move(terms);
    return result;
}

std::vector<Slope> Fitter::slopes(const Candidate& at, const Hypothesis* only) const {
    std::vector<Slope> all;
    for (std::size_t term = 0; term < at.terms.size(); ++term) {
        const Hypothesis& hypothesis = *at.terms[term].hypothesis;
        for (std::size_t k = 0; k < hypothesis.ranges.size() && (only == nullptr || only == &hypothesis); ++k) {
            Terms moved = at.terms;
            double& value = moved[term].values[k];
            const std::array room = {
                std::clamp((hypothesis.ranges[k][0] - value) / hypothesis.step, -longest_move, 0.0),
                std::clamp((hypothesis.ranges[k][1] - value) / hypothesis.step, 0.0, longest_move)};
            const float side = room[1] < 1 ? -1 : 1;
            value += side * hypothesis.step;
            const auto change = [&](const Packet& before, const Packet& after) {
                return where_positive(most_smooth_change - max(before - after, after - before), (before - after) * side,
                                      0);
            };
            all.push_back({&hypothesis, k, room, Plane::of(change, at.error, evaluate(moved, &at).error)});
        }
    }
    return all;
}

Candidate Fitter::fit(Candidate candidate, int iterations) const {
    constexpr double least_gain = 0.004;
    const Trust& trusted = trust(composition_of(candidate.terms));
    for (int iteration = 0; iteration < iterations; ++iteration) {
        const std::vector<Slope> along = slopes(candidate);
        if (along.empty()) break;
        const Regression move = robust_regression(pointers_to(along), candidate.error, trusted.noise,
                                                  weight_of(candidate.misfits, trusted), 4);
        const double before = candidate.score;
        for (const double share : {1.0, 0.4, 0.12}) {
            Candidate moved = evaluate(stepped(candidate.terms, pointers_to(along), move.steps, share), &candidate);
            if (!(moved.score < before)) continue;
            candidate = std::move(moved);
            break;
        }
        if (!(before - candidate.score > least_gain)) break;
    }
    return candidate;
}

Fitter::Promise Fitter::promise(const Terms& terms, const Plane& error, std::span<const Slope* const> slopes) const {
    const Trust& trusted = trust(composition_of(terms));
    const std::vector<double> before = misfits_of(error, trusted);
    const Regression move = robust_regression(slopes, error, trusted.noise, weight_of(before, trusted), 2);
    return {std::min(score_of(before, terms), score_of(misfits_of(move.left, trusted), terms)),
            stepped(terms, slopes, move.steps, 1)};
}

/// A part that is held out keeps a trace of its weight, so that a value on which only it bears stays as it is.
std::vector<double> Fitter::held_out_misfits(const Candidate& candidate) const {
    constexpr float trace = 0.02F;
    const std::vector<Evidence::Part>& parts = evidence_.parts;
    const Trust& trusted = trust(composition_of(candidate.terms));
    const std::vector<Slope> along = slopes(candidate);
    const bool by_view = evidence_.grids.size() >= many_views;
    std::vector<double> misfits(parts.size());
    for (std::size_t first = 0, end = 1; first < parts.size(); first = end++) {
        while (by_view && end < parts.size() && parts[end].view == parts[first].view) ++end;
        Plane weight = weight_of(candidate.misfits, trusted);
        for (std::size_t part = first; part < end; ++part)
            for_each_value(parts[part], evidence_.channels, [&](std::size_t i) { weight[i] *= trace; });
        const std::vector<double> tested =
            misfits_of(robust_regression(pointers_to(along), candidate.error, trusted.noise, weight, 4).left, trusted);
        for (std::size_t part = first; part < end; ++part) misfits[part] = tested[part];
    }
    return misfits;
}

}  // namespace airlight
