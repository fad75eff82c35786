#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "airlight/scene.hpp"

namespace airlight {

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
    std::optional<std::array<double, 2>> extent_m;  ///< From the first sample to the last, eastward and northward
    std::optional<double> no_data;
    double metres_per_unit = 1;
    double offset_m = 0;
    bool starts_in_south = false;
    std::vector<std::string> warnings;

    /// Sets the extent from the size of a cell, in metres or in degrees.
    void set_cell(double east, double north);
    void set_cell_in_degrees(double east, double north, double middle_latitude_deg);
};

/// An image, a GeoTIFF, an Esri ASCII grid, an SRTM tile or a raw grid.
ElevationFile open_elevation(const Mesh& mesh);

/// Each format's own part of that.
ElevationFile open_ascii_grid(const std::filesystem::path& file);
ElevationFile open_raw_grid(const Mesh& mesh);
void read_geotiff_tags(const std::filesystem::path& file, ElevationFile& grid);
void read_tiles_of_doubles(const std::filesystem::path& file, const ElevationFile::TakeRow& take);

}  // namespace airlight
