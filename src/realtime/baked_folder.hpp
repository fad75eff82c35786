#pragma once

#include "airlight/realtime.hpp"
#include "realtime/passes/passes.hpp"

/// A folder of tables with its manifest.
namespace airlight {

/// Writes the tables and the sky light that a frame has made, and last the manifest. Returns the files' names.
std::vector<std::string> write_baked(const Scene& scene, const Frame& frame, const std::filesystem::path& folder);

/// Takes the place of the passes that would make the precomputed sky's tables. Throws an Error if they are damaged, or
/// are of another atmosphere than the scene's.
void load_baked(const Scene& scene, const Frame& frame);

}  // namespace airlight
