#pragma once

#include <string>
#include <string_view>

namespace airlight {

std::string to_base64(std::string_view bytes);

/// Passes over any characters that are not its digits.
std::string from_base64(std::string_view text);

}  // namespace airlight
