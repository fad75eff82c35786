#include <algorithm>
#include <cmath>
#include <map>
#include <memory>
#include <span>

#include <fmt/format.h>
#include <tiffio.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "image/elevation/elevation_file.hpp"
#include "image/elevation/epsg.hpp"

/// The numbers of tags and keys are those of OGC's GeoTIFF 1.1, and of GDAL. OpenImageIO does not pass them on.
namespace airlight {
namespace {

enum GeoTag : std::uint16_t {
    pixel_scale_tag = 33550,
    tiepoint_tag = 33922,
    transformation_tag = 34264,
    key_directory_tag = 34735,
    key_numbers_tag = 34736,
    gdal_metadata_tag = 42112,
    gdal_no_data_tag = 42113,
    model_type_key = 1024,
    geographic_system_key = 2048,
    angular_units_key = 2054,
    projected_system_key = 3072,
    linear_units_key = 3076,
    linear_unit_size_key = 3077,
    vertical_system_key = 4096,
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

/// A key that is not there has a code of 0.
class GeoKeys {
public:
    static constexpr std::uint16_t user_defined = 32767;

    explicit GeoKeys(TIFF* tiff) {
        const auto directory = tag_values<std::uint16_t>(tiff, key_directory_tag, TIFF_SHORT);
        const auto numbers = tag_values<double>(tiff, key_numbers_tag, TIFF_DOUBLE);
        for (std::size_t i = 4; i + 3 < directory.size(); i += 4) {
            const std::uint16_t value = directory[i + 3];
            if (directory[i + 1] == 0) codes_[directory[i]] = value;
            if (directory[i] == linear_unit_size_key && value < numbers.size()) own_unit_m_ = numbers[value];
        }
    }

    std::uint16_t code(GeoTag key) const { return codes_.contains(key) ? codes_.at(key) : 0; }

    /// A file may name the unit, or leave it to the system that it names.
    std::optional<double> unit(GeoTag units_key, GeoTag system_key) const {
        if (units_key == linear_units_key && code(units_key) == user_defined) return own_unit_m_;
        const std::optional<double> of_system = unit_of_epsg_system(code(system_key));
        const std::optional<double> named = size_of_epsg_unit(code(units_key));
        return named ? std::copysign(*named, of_system.value_or(1)) : of_system;
    }

private:
    std::map<std::uint16_t, std::uint16_t> codes_;
    std::optional<double> own_unit_m_;
};

/// Sets how numbers become heights, and says whether the file names their unit. With a vertical system, GDAL puts the
/// scale and the offset in the third axis of the map, and not in its own tag.
bool read_height_scale(TIFF* tiff, const GeoKeys& keys, ElevationFile& grid) {
    const std::string xml = tag_text(tiff, gdal_metadata_tag);
    std::optional<double> unit = keys.unit(vertical_units_key, vertical_system_key);
    if (const std::optional<double> named = height_unit_named(gdal_item(xml, "unittype")))
        unit = std::copysign(*named, unit.value_or(1));
    const auto scale = tag_values<double>(tiff, pixel_scale_tag, TIFF_DOUBLE);
    const auto tiepoint = tag_values<double>(tiff, tiepoint_tag, TIFF_DOUBLE);
    const bool has_z =
        keys.code(vertical_system_key) != 0 && scale.size() >= 3 && scale[2] != 0 && tiepoint.size() >= 6;
    grid.metres_per_unit = unit.value_or(1) * to_number(gdal_item(xml, "scale")).value_or(has_z ? scale[2] : 1);
    grid.offset_m = unit.value_or(1) *
                    to_number(gdal_item(xml, "offset")).value_or(has_z ? tiepoint[5] - tiepoint[2] * scale[2] : 0);
    return unit.has_value();
}

std::optional<MapGrid> steps_on_map(TIFF* tiff, const ElevationFile& grid) {
    const auto scale = tag_values<double>(tiff, pixel_scale_tag, TIFF_DOUBLE);
    const auto tiepoint = tag_values<double>(tiff, tiepoint_tag, TIFF_DOUBLE);
    const auto matrix = tag_values<double>(tiff, transformation_tag, TIFF_DOUBLE);
    if (scale.size() >= 2) {
        const double top = tiepoint.size() >= 6 ? tiepoint[4] + tiepoint[1] * scale[1] : 0;
        return MapGrid{.across = {scale[0], 0}, .down = {0, -scale[1]}, .middle_north = top - scale[1] * grid.rows / 2};
    }
    if (matrix.size() != 16) return std::nullopt;
    return MapGrid{.across = {matrix[0], matrix[4]},
                   .down = {matrix[1], matrix[5]},
                   .middle_north = matrix[7] + (matrix[4] * grid.columns + matrix[5] * grid.rows) / 2};
}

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
    const GeoKeys keys(tiff.get());
    grid.no_data = to_number(trim(tag_text(tiff.get(), gdal_no_data_tag)));
    const bool names_height_unit = read_height_scale(tiff.get(), keys, grid);
    std::optional<MapGrid> map = steps_on_map(tiff.get(), grid);
    if (!map) return;

    constexpr std::array equatorial_mercators = {3349, 3395, 3785, 3832, 3857};
    const std::uint16_t system = keys.code(projected_system_key);
    const bool is_geographic = keys.code(model_type_key) == 2;
    const std::optional<double> unit = is_geographic ? keys.unit(angular_units_key, geographic_system_key)
                                                     : keys.unit(linear_units_key, projected_system_key);
    map->unit = unit.value_or(1);
    map->names_height_unit = names_height_unit;
    if (std::ranges::count(equatorial_mercators, system) > 0) map->kind = MapGrid::Kind::mercator;
    if (is_geographic) map->kind = MapGrid::Kind::geographic;
    grid.place_on_map(*map);
    if (unit || is_geographic || system == 0 || system == GeoKeys::user_defined) return;
    grid.extent_m.reset();
    grid.why_no_extent = fmt::format("the unit of its map, EPSG:{}, is unknown", system);
}

}  // namespace airlight
