#pragma once

#include "diagnosis/fitting.hpp"

namespace airlight {

/// The capture's mean relative error as it is. The model must be calibrated at the scene itself.
double plain_error(const Scene& scene, const ForwardModel& model, const Evidence& evidence);

/// Puts the best of some candidates into words and figures.
Diagnosis findings_of(const std::vector<Candidate>& ranked, const Scene& scene, const Hypotheses& hypotheses,
                      const ForwardModel& model, const Evidence& evidence);

}  // namespace airlight
