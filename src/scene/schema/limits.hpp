#pragma once

#include <cstddef>

/// How large a scene may be. docs/reference/spectra.md lists these.
namespace airlight {

inline constexpr std::size_t most_scene_values = 2000000;
inline constexpr std::size_t deepest_nesting = 32;
inline constexpr std::size_t most_listed = 100000;  ///< Probes, lights, a mesh's instances, or a table's rows
inline constexpr std::size_t most_legendre_terms = 4096;
inline constexpr std::size_t most_meshes = 10000;

}  // namespace airlight
