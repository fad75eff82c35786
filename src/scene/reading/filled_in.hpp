#pragma once

#include <filesystem>

#include <toml++/toml.h>

namespace airlight {

/// An image's header, and what `airlight scene` prints, give every key. None would then follow a key that its default
/// depends on, and an override of the quality or the preset would do half of its job, or none. So this takes from such
/// a scene the keys that only restate a default. If the preset is to change, it also takes what the old one gave.
/// A scene that someone wrote is left as it is, since they meant each key. Returns whether it was filled in.
bool forget_restated_defaults(toml::table& root, const std::filesystem::path& file, bool preset_changes);

}  // namespace airlight
