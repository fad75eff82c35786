#pragma once

#include <filesystem>
#include <string>

/// The files that a scene names, and those that they name in turn: a mesh's buffers, materials and textures.
namespace airlight {

/// Files name others with backslashes, with %20 for a space, or by a path on the machine that made them.
std::filesystem::path find_named_file(const std::filesystem::path& folder, std::string name);

/// Changes with the bytes of a file and of all that it leads to, and not with where they lie. A file is read again
/// only if it has been written since, so this may be called for each frame.
std::string contents_hash(const std::filesystem::path& file);

}  // namespace airlight
