#pragma once

#include <memory>

#include "causes/regression.hpp"

namespace airlight {

/// The model's own error, and an honest renderer's. No cause is credited for cutting the misfit below about this.
inline constexpr double model_error = 0.004;

/// The parts of the light along each block's ray.
struct Light {
    virtual ~Light() = default;

    Plane air_single;
    Plane air_multiple;
    Plane air_bounced;  ///< Light that the ground sent up to be scattered. `air_multiple` is without it
    Plane ground_single;
    Plane ground_multiple;
    Plane emitted;  ///< Seen directly
};

/// After any tone curve, and in the true orientation.
Plane picture_of(const Light& light, const Composition& how, std::size_t channels);

/// Predicts the light under any terms.
class LightModel {
public:
    virtual ~LightModel() = default;

    /// `same_tables` is null, or an earlier result whose terms made the same tables of the air.
    virtual std::shared_ptr<const Light> light(const Terms& terms, const Light* same_tables) const = 0;
    /// The relative standard error of a prediction.
    virtual const Plane& noise() const = 0;
    /// Whether something besides the blocks shows that one of these terms is false.
    virtual bool refutes(const Terms& /*terms*/, const Term& /*term*/) const { return false; }
};

/// Some terms, and how well they explain the captures.
struct Candidate {
    Terms terms;
    std::shared_ptr<const Light> light;
    Plane error;                  ///< The logarithm of the capture over the prediction, each with the floor added
    std::vector<double> misfits;  ///< For each part, about the mean size of that, less what noise would leave
    double score = HUGE_VAL;      ///< The least is the best

    std::vector<const Hypothesis*> hypotheses() const;
    /// Of all the parts together, with the model's own error.
    double misfit() const;
    bool fits_closely() const { return misfit() < 2.5 * model_error; }
};

double cost_of(const Terms& terms);

/// Weighs candidates against the captures, and fits their values. Each part of the evidence has an unknown spread of
/// its own, so the score is the mean over the parts of ln(misfit), plus the terms' costs. A part that no cause explains
/// then has little say in the fit, and does not hide what the others show.
class Fitter {
public:
    Fitter(const LightModel& model, const Evidence& evidence);

    /// Whatever it shares with `like` is not marched again.
    Candidate evaluate(Terms terms, const Candidate* like = nullptr) const;

    /// Of the values of one hypothesis, or of all if it is null.
    std::vector<Slope> slopes(const Candidate& at, const Hypothesis* only = nullptr) const;
    /// By the Gauss-Newton method.
    Candidate fit(Candidate candidate, int iterations) const;

    /// What a linear fit along some slopes promises for terms that leave this error.
    struct Promise {
        double score;
        Terms terms;
    };
    Promise promise(const Terms& terms, const Plane& error, std::span<const Slope* const> slopes) const;

    /// Each part's misfit, once the values have been fitted without it, or without its whole view if there are many.
    std::vector<double> held_out_misfits(const Candidate& candidate) const;

    Plane picture(const Composition& how, const Light& light) const {
        return picture_of(light, how, evidence_.channels);
    }
    double median_radiance(const Candidate& candidate) const;

    const Evidence& evidence() const { return evidence_; }
    const LightModel& model() const { return model_; }
    const std::vector<double>& shares() const { return shares_; }  ///< Of the parts in the score

    struct Trust {
        Plane noise;
        Plane weight;
    };
    const Trust& trust(const Composition& how) const { return trusts_.at(4 * how.channel_order + how.flips); }

private:
    std::vector<double> misfits_of(const Plane& error, const Trust& trust) const;
    double score_of(const std::vector<double>& misfits, const Terms& terms) const;
    /// For a regression that lowers the score.
    Plane weight_of(const std::vector<double>& misfits, const Trust& trust) const;

    const LightModel& model_;
    const Evidence& evidence_;
    std::vector<Trust> trusts_;
    std::vector<double> shares_;
};

std::vector<const Slope*> pointers_to(const std::vector<Slope>& slopes);

}  // namespace airlight
