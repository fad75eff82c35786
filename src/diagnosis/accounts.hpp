#pragma once

#include "causes/fitting.hpp"

namespace airlight {

/// The errors that a diagnosis reports. Each is a mean of |a − b| / b over the blocks that count.
class Accounts {
public:
    Accounts(const Fitter& fitter, const Plane& truth, const Candidate& best);

    double plain_error() const;
    std::vector<ViewError> by_view() const;
    double noise() const;

    enum class Over { all, sky, ground };
    /// Of the captures, from a candidate's prediction.
    double error_of(const Candidate& candidate, Over over = Over::all) const;

    /// With the change that it makes to the picture, and the error that its best remedy would leave.
    Cause cause_with_costs(const Term& term) const;

    /// The finding that the ground's pixels hold no lit ground. From then on, they count as explained.
    Cause give_up_ground();

private:
    Plane picture_of(const Candidate& candidate) const;
    /// A picture as the captures would hold it.
    Plane as_captured(const Plane& picture, const Composition& how) const;
    /// The captures' error from the truth, if they were made with these terms in place of the best's.
    double error_if_made_with(const Terms& terms) const;

    const Fitter& fitter_;
    const Evidence& evidence_;
    const Plane& truth_;
    const Candidate& best_;
    Plane true_floors_;
    Plane ground_;  ///< 1 on it
    Plane weight_;
    bool ground_counts_ = true;
};

}  // namespace airlight
