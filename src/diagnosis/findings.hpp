#pragma once

#include "causes/search.hpp"
#include "diagnosis/landmarks.hpp"
#include "diagnosis/marched_sky.hpp"

namespace airlight {

/// Sorts an explanation's terms into findings and leads, adds what is seen directly, and says what each one costs.
/// `truth` is the picture of the scenes as they were given.
Diagnosis findings_of(const CauseSearch::Result& found, const Fitter& fitter, const Plane& truth,
                      const MarchedSky& marched, const Landmarks& landmarks);

}  // namespace airlight
