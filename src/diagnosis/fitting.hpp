#pragma once

#include <memory>

#include "diagnosis/forward_model.hpp"
#include "diagnosis/hypothesis.hpp"

namespace airlight {

/// The model's own error, and an honest renderer's. No cause is credited for cutting the misfit below about this.
inline constexpr double model_error = 0.007;

/// A hypothesis, with values for it.
struct Term {
    const Hypothesis* hypothesis;
    Hypothesis::Values values;

    bool operator==(const Term&) const = default;
};

/// Some terms, and how well they explain the capture.
struct Candidate {
    std::vector<Term> terms;
    std::shared_ptr<const MarchedSky> marched;
    double misfit = HUGE_VAL;  ///< About the mean size of the relative error, less what noise would leave
    bool tenable = true;       ///< False if one of its terms makes too small a change to be named

    double cost() const;
    /// The least is the best.
    double score() const;
    std::vector<const Hypothesis*> hypotheses() const;
};

/// Weighs candidates against the capture, and fits their values.
class Fitter {
public:
    Fitter(const Scene& scene, const ForwardModel& model, const Evidence& evidence)
        : scene_(scene), model_(model), evidence_(evidence) {}

    /// The terms may be applied to another view of the scene.
    static Theory theory_of(const std::vector<Term>& terms, const Scene& scene);
    Theory theory_of(const std::vector<Term>& terms) const { return theory_of(terms, scene_); }

    /// The march is taken from `like` if their terms that march are the same.
    Candidate evaluate(std::vector<Term> terms, const Candidate* like = nullptr) const;

    enum class Free { composition, all };
    /// By the Gauss-Newton method, with a loss that is robust to outliers.
    Candidate fit(Candidate candidate, int iterations, Free free) const;

    /// Value by value, in the true orientation.
    struct Residuals {
        Plane picture;  ///< As predicted, after any tone curve
        Plane error;    ///< The logarithm of the capture over that, each with the floor added
        Plane noise;
        Plane weight;
    };
    Residuals residuals(const Theory& theory, const MarchedSky& marched) const;

    double median_radiance(const Candidate& candidate) const;

private:
    struct Unknown {
        std::size_t term;
        std::size_t value;
    };

    std::shared_ptr<const MarchedSky> marched_for(const std::vector<Term>& terms, const Theory& theory,
                                                  const Candidate* like) const;
    /// Whether the capture is far from the ground that the other terms would show.
    bool lacks_lit_ground(std::vector<Term> terms, Candidate like) const;
    Plane slope(const Candidate& at, const Residuals& there, Unknown unknown) const;

    const Scene& scene_;
    const ForwardModel& model_;
    const Evidence& evidence_;
};

}  // namespace airlight
