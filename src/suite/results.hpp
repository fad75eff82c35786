#pragma once

#include "airlight/validate.hpp"
#include "analysis/comparison_json.hpp"

namespace airlight {

Json json_of(const SceneResult& scene);

}  // namespace airlight
