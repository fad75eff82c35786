#pragma once

#include <string_view>
#include <vector>

namespace airlight {

/// The names of the files in presets/, with the default first.
std::vector<std::string_view> preset_names();

/// A scene whose keys stand in for those that the user's leaves out. Empty if there is no such preset.
std::string_view preset_text(std::string_view name);

}  // namespace airlight
