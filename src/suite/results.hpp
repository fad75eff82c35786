#pragma once

#include "airlight/validate.hpp"
#include "analysis/comparison_json.hpp"

namespace airlight {

/// From KEY=VALUE. A value that JSON cannot hold stays text.
Json json_of_values(const std::vector<std::string>& assignments);

Json json_of(const SceneResult& scene);

}  // namespace airlight
