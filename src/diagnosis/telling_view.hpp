#pragma once

#include "causes/hypothesis.hpp"

namespace airlight {

/// In words, the view of a scene in which two explanations would differ most.
std::string telling_view(const Scene& scene, const Terms& first, const Terms& second);

}  // namespace airlight
