#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "airlight/scene.hpp"

namespace airlight {

/// How a grid lies on its map, in the map's own unit.
struct MapGrid {
    enum class Kind { projected, geographic, mercator };

    Kind kind{};
    double unit = 1;                 ///< In metres, or in degrees if it is geographic
    std::array<double, 2> across{};  ///< From one column to the next, eastward and northward
    std::array<double, 2> down{};    ///< From one row to the next
    double middle_north = 0;
    bool names_height_unit = false;
};

/// A grid of heights whose header has been read. Every Error names the file.
struct ElevationFile {
    using TakeRow = std::function<void(int y, const float* values)>;

    int columns = 0;
    int rows = 0;
    /// Gives each row in turn, as the numbers that are stored.
    std::function<void(const TakeRow&)> read_rows;

    double full_scale = 1;  ///< The greatest number that its integers can hold, or 1 for floats
    /// Its numbers are heights, and not shares of some height: it has a place on a map, or they have a sign.
    bool is_elevation_model = false;
    std::optional<std::array<double, 2>> extent_m;  ///< From the first sample to the last, along a row and a column
    std::string why_no_extent;                      ///< If it has a place on a map that does not give one
    double azimuth_deg = 0;                         ///< Of its top edge from its middle
    std::optional<double> no_data;
    double metres_per_unit = 1;
    double offset_m = 0;
    /// A foot, if its map is in feet and its heights have no unit of their own. Only the default size counts on it.
    double likely_unit_m = 1;
    bool starts_in_south = false;
    std::vector<std::string> warnings;

    void place_on_map(const MapGrid& map);
};

/// An image, a GeoTIFF, an Esri ASCII grid, an SRTM tile or a raw grid.
ElevationFile open_elevation(const Mesh& mesh);

/// In metres, from a word such as "metre", "ft" or "US survey foot".
std::optional<double> height_unit_named(std::string_view word);

/// Each format's own part of that.
ElevationFile open_ascii_grid(const std::filesystem::path& file);
ElevationFile open_raw_grid(const Mesh& mesh);
void read_geotiff_tags(const std::filesystem::path& file, ElevationFile& grid);
void read_tiles_of_doubles(const std::filesystem::path& file, const ElevationFile::TakeRow& take);

}  // namespace airlight
