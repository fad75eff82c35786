#pragma once

#include <nlohmann/json.hpp>

#include "airlight/compare.hpp"

namespace airlight {

using Json = nlohmann::ordered_json;

Json json_of(const Comparison& comparison);

/// Indented, with any bytes that are not UTF-8 replaced.
inline std::string text_of(const Json& json) { return json.dump(2, ' ', false, Json::error_handler_t::replace); }

}  // namespace airlight
