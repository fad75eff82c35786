#include "image/elevation/elevation_file.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <tuple>

#include "files/text_file.hpp"
#include "image/reading/image_source.hpp"
#include "math/constants.hpp"
#include "math/vec3.hpp"

namespace airlight {
namespace {

ElevationFile open_height_image(const std::filesystem::path& file) {
    const auto source = std::make_shared<ImageSource>(file);
    const OIIO::ImageSpec& spec = source->parts[0];
    source->framing(0);  // which refuses what is no flat picture
    ElevationFile grid{spec.width, spec.height};
    const OIIO::TypeDesc type = spec.channelformat(0);
    const int room = static_cast<int>(8 * type.size());  // to which OpenImageIO stretches a TIFF's fewer bits
    const int bits = source->format == "tiff" ? spec.get_int_attribute("oiio:BitsPerSample", room) : room;
    if (!type.is_floating_point()) grid.full_scale = std::ldexp(1, bits - (type.is_signed() ? 1 : 0)) - 1;
    const bool is_picture = type.size() == 1 && spec.nchannels > 1;
    if (source->format == "tiff" && !is_picture) read_geotiff_tags(file, grid);
    grid.is_elevation_model =
        grid.extent_m || !grid.why_no_extent.empty() || (type.is_signed() && !type.is_floating_point());
    if (spec.nchannels >= 3 && type.size() == 1)
        grid.warnings.emplace_back("only its first channel is read, which gives 256 levels of height");
    grid.read_rows = [source, scale = grid.full_scale](const ElevationFile::TakeRow& take) {
        const OIIO::ImageSpec& part = source->parts[0];
        std::vector<float> row(part.width);
        source->read_rows(0, [&](int y, const float* values) {
            for (std::size_t x = 0; x < row.size(); ++x) {
                const float value = values[x * part.nchannels];
                row[x] = scale == 1 ? value : static_cast<float>(std::round(value * scale));
            }
            take(y, row.data());
        });
    };
    if (source->has_tiles_of_doubles() && type == OIIO::TypeDesc::DOUBLE && spec.nchannels == 1)
        grid.read_rows = [file](const ElevationFile::TakeRow& take) { read_tiles_of_doubles(file, take); };
    return grid;
}

bool is_ascii_grid(const std::filesystem::path& file) {
    std::string start = lower_case(read_start(file, 64));
    std::erase_if(start, [](char c) { return c < 'a' || c > 'z'; });
    return extension_of(file) == ".asc" || start.starts_with("ncols") || start.starts_with("nrows");
}

/// On the ground, for one of the map's units eastward and one northward. Degrees go by the two radii of curvature of
/// the WGS 84 ellipsoid. Mercator's metres are true only at the equator.
std::array<double, 2> metres_per_step(const MapGrid& map) {
    constexpr double equator_m = 6378137;
    constexpr double eccentricity_squared = 6.69437999014e-3;
    const double middle = map.unit * map.middle_north;
    if (map.kind != MapGrid::Kind::geographic) {
        const double step = map.unit / (map.kind == MapGrid::Kind::mercator ? std::cosh(middle / equator_m) : 1);
        return {step, step};
    }
    const double flattening = 1 - eccentricity_squared * square(std::sin(radians(middle)));
    const double step = radians(map.unit) * equator_m / std::sqrt(flattening);
    return {step * std::cos(radians(middle)), step * (1 - eccentricity_squared) / flattening};
}

}  // namespace

void ElevationFile::place_on_map(const MapGrid& map) {
    constexpr double most_shear = 0.01;
    const auto [east_m, north_m] = metres_per_step(map);
    const Vec3 across{east_m * map.across[0], north_m * map.across[1], 0};
    const Vec3 down{east_m * map.down[0], north_m * map.down[1], 0};
    const std::array extent = {length(across) * (columns - 1), length(down) * (rows - 1)};
    if (!(extent[0] > 0 && extent[1] > 0 && extent[0] + extent[1] < 1e9)) return;
    starts_in_south = cross(across, down).z > 0;
    azimuth_deg = std::atan2(0 - across.y, across.x) / radians(1);
    if (std::abs(dot(normalize(across), normalize(down))) > most_shear) {
        why_no_extent = "its rows and columns are not at right angles on the ground";
    } else {
        extent_m = extent;
    }
    const bool is_in_feet = map.kind != MapGrid::Kind::geographic && std::abs(map.unit - 0.3048) < 1e-4;
    if (is_in_feet && !map.names_height_unit) likely_unit_m = map.unit;
}

std::optional<double> height_unit_named(std::string_view word) {
    const std::string name = lower_case(trim(word));
    const auto has = [&](const char* part) { return name.find(part) != std::string::npos; };
    if (has("ft") || has("foot") || has("feet")) return has("us") ? 1200.0 / 3937 : 0.3048;
    for (const auto& [symbol, start, metres] : {std::tuple("m", "met", 1.0),
                                                {"km", "kilomet", 1e3},
                                                {"dm", "decimet", 0.1},
                                                {"cm", "centimet", 0.01},
                                                {"mm", "millimet", 1e-3}}) {
        if (name == symbol || name.starts_with(start)) return metres;
    }
    return std::nullopt;
}

ElevationFile open_elevation(const Mesh& mesh) {
    check_readable(mesh.file);
    const std::array raw = {".raw", ".r8", ".r16", ".r32", ".f32", ".bin", ".hgt"};
    if (mesh.sample_type != Mesh::SampleType::automatic || std::ranges::find(raw, extension_of(mesh.file)) != raw.end())
        return open_raw_grid(mesh);
    return is_ascii_grid(mesh.file) ? open_ascii_grid(mesh.file) : open_height_image(mesh.file);
}

}  // namespace airlight
