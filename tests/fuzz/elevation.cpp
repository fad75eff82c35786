#include "fuzz/target.hpp"
#include "geometry/heightmap.hpp"
#include "image/elevation/elevation_file.hpp"

/// A GeoTIFF's tags, or an ASCII, raw or SRTM grid and the filling of its gaps.
void airlight::test::parse(const std::string& bytes, const Folder& folder) {
    if (bytes.starts_with("II")) {
        ElevationFile grid{5, 5};
        return read_geotiff_tags(folder.write("a.tif", bytes), grid);
    }
    const char* name = bytes.starts_with('n') ? "a.asc" : (bytes.starts_with('\0') ? "N45E006.hgt" : "a.raw");
    std::vector<std::string> warnings;
    read_heightmap(
        {.file = folder.write(name, bytes), .size_m = {1, 1, 1}, .stride = 1 + static_cast<int>(bytes.size() % 3)},
        warnings);
}
