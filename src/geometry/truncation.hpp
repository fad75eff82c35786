#pragma once

#include <filesystem>

namespace airlight {

/// Throws if a mesh file is empty or ends before it should. Assimp reads a PLY or an OBJ as far as it goes, or beyond.
/// An OBJ does not say how long it is, so one that is cut at the end of a line cannot be told from a whole one.
void check_not_cut_short(const std::filesystem::path& file);

}  // namespace airlight
