#include <cmath>
#include <fstream>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/binary.hpp"
#include "files/text_file.hpp"
#include "image/elevation/elevation_file.hpp"

/// Grids with no header, as terrain tools and game engines write them, and SRTM's tiles.
namespace airlight {
namespace {

using SampleType = Mesh::SampleType;

struct RawLayout {
    SampleType type;
    const char* words;
    std::size_t bytes;
    double full_scale;
    std::size_t columns = 0;
    std::size_t rows = 0;
};

constexpr std::array<RawLayout, 7> raw_layouts = {{{SampleType::uint8, "uint8", 1, 255},
                                                   {SampleType::uint16, "uint16", 2, 65535},
                                                   {SampleType::int16, "int16", 2, 32767},
                                                   {SampleType::float32, "float32", 4, 1},
                                                   {SampleType::uint16_big_endian, "uint16_big_endian", 2, 65535},
                                                   {SampleType::int16_big_endian, "int16_big_endian", 2, 32767},
                                                   {SampleType::float32_big_endian, "float32_big_endian", 4, 1}}};

std::vector<float> raw_row(std::istream& stream, const RawLayout& layout, std::size_t y) {
    std::string bytes(layout.columns * layout.bytes, 0);
    stream.seekg(static_cast<std::streamoff>(y * bytes.size())).read(bytes.data(), std::ssize(bytes));
    const bool swaps = layout.type >= SampleType::uint16_big_endian;
    const auto sample = [&](auto type, std::size_t x) {
        const auto value = number_at<decltype(type)>(bytes, x * layout.bytes);
        return static_cast<float>(swaps ? with_bytes_swapped(value) : value);
    };
    std::vector<float> row(layout.columns);
    for (std::size_t x = 0; x < row.size(); ++x) {
        if (layout.bytes != 2) {
            row[x] = layout.bytes == 1 ? sample(std::uint8_t{}, x) : sample(0.0F, x);
        } else {
            row[x] = layout.full_scale == 65535 ? sample(std::uint16_t{}, x) : sample(std::int16_t{}, x);
        }
    }
    return row;
}

/// The share of steps from one sample to the next that are large. Bytes that are read wrongly look like noise.
double roughness_of(std::istream& stream, const RawLayout& layout) {
    constexpr std::size_t sampled_rows = 16;
    double large = 0;
    for (std::size_t i = 0; i < sampled_rows; ++i) {
        const std::vector<float> row = raw_row(stream, layout, i * layout.rows / sampled_rows);
        for (std::size_t x = 1; x < row.size(); ++x) {
            const double scale = layout.full_scale > 1 ? layout.full_scale / 8 : std::abs(row[x]) / 2 + 1e-30;
            large += std::abs(double{row[x]} - row[x - 1]) <= scale ? 0 : 1;
        }
    }
    return large / static_cast<double>(sampled_rows * layout.columns);
}

/// The usual one comes first.
std::vector<SampleType> likely_types(const Mesh& mesh) {
    using enum Mesh::SampleType;
    const std::string ending = extension_of(mesh.file);
    if (mesh.sample_type != automatic) return {mesh.sample_type};
    if (ending == ".hgt") return {int16_big_endian};
    if (ending == ".r8") return {uint8};
    if (ending == ".r16") return {uint16, uint16_big_endian};
    if (ending == ".r32" || ending == ".f32") return {float32, float32_big_endian};
    return {uint16, uint16_big_endian, uint8, float32, float32_big_endian};
}

RawLayout layout_of(const Mesh& mesh, std::vector<std::string>& warnings) {
    constexpr double clearly_smoother = 0.2;
    const std::uintmax_t size = std::filesystem::file_size(mesh.file);
    std::ifstream stream(mesh.file, std::ios::binary);
    std::optional<RawLayout> best;
    for (const SampleType type : likely_types(mesh)) {
        RawLayout layout = *std::ranges::find(raw_layouts, type, &RawLayout::type);
        const std::size_t count = size / layout.bytes;
        layout.columns = mesh.columns > 0 ? mesh.columns : std::llround(std::sqrt(count));
        layout.rows = mesh.columns > 0 ? count / layout.columns : layout.columns;
        if (size == 0 || layout.columns * layout.rows * layout.bytes != size || layout.rows > INT32_MAX) continue;
        if (best && roughness_of(stream, layout) + clearly_smoother > roughness_of(stream, *best)) continue;
        if (best)
            warnings = {fmt::format("it is read as {}, which gives the smoothest land. mesh.sample_type sets that",
                                    layout.words)};
        best = layout;
    }
    if (best) return *best;
    throw Error(
        fmt::format("cannot read {}: its {} bytes make no {}. mesh.columns and mesh.sample_type describe a raw grid",
                    mesh.file.string(), size,
                    mesh.columns > 0 ? fmt::format("whole rows of {} samples", mesh.columns) : "square grid"));
}

/// A tile is one degree square, and its name gives its south-west corner, as in N45E006.
void place_srtm_tile(const std::string& name, ElevationFile& grid) {
    const std::optional<double> degrees = name.size() >= 3 ? to_number(name.substr(1, 2)) : std::nullopt;
    if (!degrees || (name[0] != 'n' && name[0] != 's')) return;
    grid.place_on_map({.kind = MapGrid::Kind::geographic,
                       .across = {1.0 / (grid.columns - 1), 0},
                       .down = {0, -1.0 / (grid.rows - 1)},
                       .middle_north = (name[0] == 'n' ? *degrees : -*degrees) + 0.5});
}

}  // namespace

ElevationFile open_raw_grid(const Mesh& mesh) {
    ElevationFile grid;
    const RawLayout layout = layout_of(mesh, grid.warnings);
    grid.columns = static_cast<int>(layout.columns);
    grid.rows = static_cast<int>(layout.rows);
    grid.full_scale = layout.full_scale;
    grid.is_elevation_model = layout.full_scale == 32767;
    if (extension_of(mesh.file) == ".hgt") {
        grid.full_scale = 1;  // its numbers are always metres
        place_srtm_tile(lower_case(mesh.file.filename().string()), grid);
    }
    grid.read_rows = [file = mesh.file, layout](const ElevationFile::TakeRow& take) {
        std::ifstream stream(file, std::ios::binary);
        for (std::size_t y = 0; y < layout.rows; ++y) take(static_cast<int>(y), raw_row(stream, layout, y).data());
        if (!stream) throw Error("cannot read " + file.string());
    };
    return grid;
}

}  // namespace airlight
