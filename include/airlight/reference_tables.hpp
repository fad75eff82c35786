#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "airlight/realtime.hpp"
#include "airlight/reference.hpp"

namespace airlight {

/// Whose tables: those of Hillaire (2020), of Bruneton (2017), of Unreal 5 or of Bevy 0.16.
enum class TableMapping { hillaire, bruneton, unreal, bevy };

struct ReferenceTableOptions {
    TableMapping mapping{};
    /// The tables to trace, by name, each with its size or with none for its author's. Empty for them all.
    std::map<std::string, std::vector<int>> tables;
    /// `spp` and `error` are for each texel, and `seconds` is for all. With no limit, each table has its own count.
    Sampling sampling;
    double max_sun_zenith_deg = 102;  ///< Where Bruneton's scattering ends. His demo has 120 with full floats
    std::vector<DescribedTable> own;  ///< If there are any, they stand in for the mapping's
};

struct ReferenceTables {
    std::map<std::string, Image> tables;  ///< Each header has its `unit` and its `mapping`
    std::vector<std::string> warnings;
    bool interrupted = false;  ///< It then holds the tables that were finished
};

/// The path tracer's value for every texel, with its error bar. The row of v = 0 is on top, and the slices of a larger
/// table are in a column.
ReferenceTables trace_tables(const Scene& scene, const ReferenceTableOptions& options = {});

struct BakedFiles {
    std::vector<std::string> files;
    std::vector<std::string> warnings;
};

/// Writes those tables into a folder as EXR, with a manifest.json. If it is interrupted, and the folder holds an
/// earlier bake, those that are finished go into its folder `partial`.
BakedFiles bake_reference(const Scene& scene, const std::filesystem::path& folder,
                          const ReferenceTableOptions& options = {});

}  // namespace airlight
