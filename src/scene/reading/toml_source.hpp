#pragma once

#include <string>
#include <string_view>

#include <toml++/toml.h>

namespace airlight {

/// Parses TOML as people write it: a lone backslash in a path is part of the path. Text that is nested too deeply or
/// holds too many values is refused before it is parsed. Messages begin with `name`.
toml::table parse_toml(std::string_view text, const std::string& name);

}  // namespace airlight
