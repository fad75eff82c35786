#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace airlight {

/// The word that takes the fewest edits to reach.
std::string_view nearest_word(std::string_view word, const std::vector<std::string_view>& words);

/// What to tell a user whose table, such as "atmosphere.constituent", holds a key that was not read.
std::string explain_unknown_key(std::string_view table, std::string_view name);

}  // namespace airlight
