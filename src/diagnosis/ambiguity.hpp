#pragma once

#include "diagnosis/fitting.hpp"

namespace airlight {

/// In words, the causes that fit the capture about as well in the place of one of the best candidate's terms. Each
/// comes with the view in which the two would differ most.
std::vector<std::string> alternatives_to(const Term& term, const std::vector<Candidate>& ranked, const Scene& scene,
                                         const ForwardModel& model);

Cause cause_of(const Term& term);

}  // namespace airlight
