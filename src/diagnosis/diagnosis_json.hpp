#pragma once

#include "airlight/diagnose.hpp"
#include "analysis/comparison_json.hpp"

namespace airlight {

/// The remedy and what it gains, as a sentence.
std::string advice_on(const Cause& cause, double error_before);

Json json_of(const Diagnosis& diagnosis);

}  // namespace airlight
