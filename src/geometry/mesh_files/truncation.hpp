#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace airlight {

/// Whether a file is text that Assimp cannot take as it is: with a byte-order mark, or a PLY whose lines end in CR
/// alone.
bool needs_decoding(const std::filesystem::path& file);

/// Throws if a mesh file ends before it should. Assimp reads a PLY or an OBJ as far as it goes, or beyond.
/// An OBJ does not say how long it is, so one that is cut at the end of a line cannot be told from a whole one.
/// Returns what a PLY's header shows that Assimp will drop.
std::vector<std::string> check_not_cut_short(const std::filesystem::path& file);

}  // namespace airlight
