#pragma once

#include "airlight/diagnose.hpp"
#include "analysis/comparison_json.hpp"

namespace airlight {

Json json_of(const Diagnosis& diagnosis);

}  // namespace airlight
