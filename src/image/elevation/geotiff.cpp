#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <span>

#include <tiffio.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "image/elevation/elevation_file.hpp"

/// The numbers of tags and keys are those of OGC's GeoTIFF 1.1, and of GDAL. OpenImageIO does not pass them on.
namespace airlight {
namespace {

enum GeoTag : std::uint16_t {
    pixel_scale_tag = 33550,
    tiepoint_tag = 33922,
    transformation_tag = 34264,
    key_directory_tag = 34735,
    gdal_metadata_tag = 42112,
    gdal_no_data_tag = 42113,
    model_type_key = 1024,
    projection_key = 3072,
    linear_units_key = 3076,
    vertical_units_key = 4099,
};

using Tiff = std::unique_ptr<TIFF, void (*)(TIFF*)>;

Tiff open_tiff(const std::filesystem::path& file) { return {TIFFOpen(file.string().c_str(), "rm"), TIFFClose}; }

/// libtiff gives a tag that it does not know with a count. Newer releases know these, and give text without one.
template <class T>
std::span<const T> tag_values(TIFF* tiff, std::uint32_t tag, TIFFDataType type) {
    const TIFFField* field = TIFFFindField(tiff, tag, type);
    if (field == nullptr) return {};
    const T* values = nullptr;
    if (TIFFFieldPassCount(field) == 0) {
        if (type != TIFF_ASCII || TIFFGetField(tiff, tag, &values) == 0) return {};
        return {values, std::string_view(reinterpret_cast<const char*>(values)).size()};
    }
    std::uint32_t count = 0;
    std::uint16_t short_count = 0;
    const int found = TIFFFieldReadCount(field) == TIFF_VARIABLE2 ? TIFFGetField(tiff, tag, &count, &values)
                                                                  : TIFFGetField(tiff, tag, &short_count, &values);
    return found != 0 && values != nullptr ? std::span(values, count + short_count) : std::span<const T>();
}

std::string tag_text(TIFF* tiff, std::uint32_t tag) {
    const std::span<const char> letters = tag_values<char>(tiff, tag, TIFF_ASCII);
    return {letters.begin(), std::ranges::find(letters, '\0')};
}

/// From XML such as <Item name="SCALE" sample="0" role="scale">0.1</Item>.
std::string gdal_item(const std::string& xml, const std::string& role) {
    const std::size_t begin = xml.find('>', xml.find("role=\"" + role + '"'));
    return begin == std::string::npos ? "" : xml.substr(begin + 1, xml.find('<', begin) - begin - 1);
}

double metres_in(std::uint16_t unit) { return unit == 9002 ? 0.3048 : (unit == 9003 ? 1200.0 / 3937 : 1); }

}  // namespace

void read_tiles_of_doubles(const std::filesystem::path& file, const ElevationFile::TakeRow& take) {
    const Tiff tiff = open_tiff(file);
    const auto size = [&](std::uint32_t tag) {
        std::uint32_t value = 0;
        if (!tiff || TIFFGetField(tiff.get(), tag, &value) == 0) throw Error("cannot read " + file.string());
        return value;
    };
    const std::size_t width = size(TIFFTAG_IMAGEWIDTH);
    const std::uint32_t tile_width = size(TIFFTAG_TILEWIDTH);
    const std::uint32_t tile_height = size(TIFFTAG_TILELENGTH);
    std::vector<double> tile(std::size_t{tile_width} * tile_height);
    std::vector<float> strip(width * tile_height);
    for (std::uint32_t y = 0; y < size(TIFFTAG_IMAGELENGTH); ++y) {
        for (std::uint32_t left = 0; left < width && y % tile_height == 0; left += tile_width) {
            if (TIFFReadTile(tiff.get(), tile.data(), left, y, 0, 0) < 0)
                throw Error("cannot read " + file.string() + ": it is damaged or cut short");
            for (std::size_t i = 0; i < tile.size(); ++i) {
                if (left + i % tile_width < width)
                    strip[i / tile_width * width + left + i % tile_width] =
                        static_cast<float>(std::clamp(tile[i], -3e38, 3e38));
            }
        }
        take(static_cast<int>(y), &strip[y % tile_height * width]);
    }
}

void read_geotiff_tags(const std::filesystem::path& file, ElevationFile& grid) {
    const Tiff tiff = open_tiff(file);
    if (!tiff) return;
    std::map<std::uint16_t, std::uint16_t> keys;
    const auto directory = tag_values<std::uint16_t>(tiff.get(), key_directory_tag, TIFF_SHORT);
    for (std::size_t i = 4; i + 3 < directory.size(); i += 4) keys[directory[i]] = directory[i + 3];

    grid.no_data = to_number(trim(tag_text(tiff.get(), gdal_no_data_tag)));
    const std::string xml = tag_text(tiff.get(), gdal_metadata_tag);
    const double unit =
        metres_in(lower_case(gdal_item(xml, "unittype")).starts_with('f') ? 9002 : keys[vertical_units_key]);
    grid.metres_per_unit = unit * to_number(gdal_item(xml, "scale")).value_or(1);
    grid.offset_m = unit * to_number(gdal_item(xml, "offset")).value_or(0);

    const auto scale = tag_values<double>(tiff.get(), pixel_scale_tag, TIFF_DOUBLE);
    const auto tiepoint = tag_values<double>(tiff.get(), tiepoint_tag, TIFF_DOUBLE);
    const auto matrix = tag_values<double>(tiff.get(), transformation_tag, TIFF_DOUBLE);
    if (scale.size() < 2 && matrix.size() != 16) return;
    const bool has_matrix = scale.size() < 2;
    const double east = has_matrix ? std::hypot(matrix[0], matrix[4]) : scale[0];
    const double south = has_matrix ? std::copysign(std::hypot(matrix[1], matrix[5]), -matrix[5]) : scale[1];
    const double top = has_matrix ? matrix[7] : (tiepoint.size() >= 6 ? tiepoint[4] + tiepoint[1] * south : 0);
    const double middle = top - south * grid.rows / 2;
    if (has_matrix && (matrix[1] != 0 || matrix[4] != 0))
        grid.warnings.emplace_back(
            "its grid is turned on the map, but its top is put to the north. mesh.azimuth_deg turns it");
    grid.starts_in_south = south < 0;
    if (keys[model_type_key] == 2) return grid.set_cell_in_degrees(east, south, middle);
    constexpr std::uint16_t web_mercator = 3857;  // whose metres are true only at the equator
    const double stretch = keys[projection_key] == web_mercator ? std::cosh(middle / 6378137) : 1;
    const double metres = metres_in(keys[linear_units_key]) / stretch;
    grid.set_cell(east * metres, south * metres);
}

}  // namespace airlight
