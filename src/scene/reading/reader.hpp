#pragma once

#include "airlight/scene.hpp"
#include "scene/reading/field.hpp"

namespace airlight {

/// Reads every declared key, or takes its default, and refuses any other key.
Scene read_scene(const Field& root, bool files_must_exist = true);

/// Reads what `to_toml` wrote, perhaps on another machine, where the files that it names were.
Scene parse_recorded_scene(std::string_view text, const std::filesystem::path& folder = {});

/// Whether a valid scene has any key that is turned into others as it is read.
bool has_shorthands(std::string_view text, const std::vector<std::string>& overrides);

}  // namespace airlight
