#include "image/elevation/elevation_file.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "files/text_file.hpp"
#include "image/reading/image_source.hpp"
#include "math/constants.hpp"

namespace airlight {
namespace {

ElevationFile open_height_image(const std::filesystem::path& file) {
    const auto source = std::make_shared<ImageSource>(file);
    const OIIO::ImageSpec& spec = source->parts[0];
    source->framing(0);  // which refuses what is no flat picture
    ElevationFile grid{spec.width, spec.height};
    const OIIO::TypeDesc type = spec.channelformat(0);
    if (!type.is_floating_point())
        grid.full_scale = std::ldexp(1, static_cast<int>(8 * type.size()) - (type.is_signed() ? 1 : 0)) - 1;
    if (source->format == "tiff") read_geotiff_tags(file, grid);
    if (type.size() == 1 && spec.nchannels > 1) grid.extent_m.reset();  // a picture of a map
    grid.is_elevation_model = grid.extent_m || (type.is_signed() && !type.is_floating_point());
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

}  // namespace

void ElevationFile::set_cell(double east, double north) {
    const std::array extent = {std::abs(east) * (columns - 1), std::abs(north) * (rows - 1)};
    if (extent[0] > 0 && extent[1] > 0 && extent[0] + extent[1] < 1e9) extent_m = extent;
}

/// By the two radii of curvature of the WGS 84 ellipsoid.
void ElevationFile::set_cell_in_degrees(double east, double north, double middle_latitude_deg) {
    constexpr double equator_m = 6378137;
    constexpr double eccentricity_squared = 6.69437999014e-3;
    const double latitude = radians(middle_latitude_deg);
    const double flattening = 1 - eccentricity_squared * square(std::sin(latitude));
    const double across = equator_m / std::sqrt(flattening);
    set_cell(radians(east) * across * std::cos(latitude),
             radians(north) * across * (1 - eccentricity_squared) / flattening);
}

ElevationFile open_elevation(const Mesh& mesh) {
    check_readable(mesh.file);
    const std::array raw = {".raw", ".r8", ".r16", ".r32", ".f32", ".bin", ".hgt"};
    if (mesh.sample_type != Mesh::SampleType::automatic || std::ranges::find(raw, extension_of(mesh.file)) != raw.end())
        return open_raw_grid(mesh);
    return is_ascii_grid(mesh.file) ? open_ascii_grid(mesh.file) : open_height_image(mesh.file);
}

}  // namespace airlight
