#include "geometry/heightmap.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/system.hpp"
#include "image/elevation/elevation_file.hpp"

namespace airlight {
namespace {

/// For its vertex, its two triangles and its share of Embree's tree, as `scripts/benchmark terrain` measures.
constexpr double bytes_per_sample = 90;
constexpr double most_samples = 1U << 30U;

/// By an even stride, unless that would miss the last sample.
int thinned_count(int count, int stride) { return std::max((count - 2) / stride + 2, 2); }

int source_of(int i, int thinned, int count) {
    return static_cast<int>(std::lround(1.0 * i * (count - 1) / (thinned - 1)));
}

void check_fits(const ElevationFile& file, const Mesh& mesh) {
    const auto samples = [&](int stride) {
        return 1.0 * thinned_count(file.columns, stride) * thinned_count(file.rows, stride);
    };
    const auto memory = static_cast<double>(usable_memory());
    const double room = std::min(memory / bytes_per_sample, most_samples);
    if (samples(mesh.stride) <= room) return;
    int stride = mesh.stride;
    while (samples(stride) > std::max(room / 2, 4.0)) ++stride;
    throw Error(fmt::format(
        "{} has {} × {} heights, which would take {:.1f} GB of the {:.1f} GB here. mesh.stride = {} thins it to fit",
        mesh.file.string(), file.columns, file.rows, samples(mesh.stride) * bytes_per_sample / 1e9, memory / 1e9,
        stride));
}

/// Files often mark their gaps in one of the usual ways without saying so.
bool is_gap(float value, const ElevationFile& file, const Mesh& mesh) {
    const auto is_marker = [&](double marker) { return std::abs(value - marker) <= 1e-7 * std::abs(marker); };
    return !(std::abs(value) < 1e30F) ||
           (value <= -9999 && std::ranges::any_of(std::array{-9999.0, -32767.0, -32768.0, -99999.0}, is_marker)) ||
           (file.no_data && is_marker(*file.no_data)) || std::ranges::any_of(mesh.no_data, is_marker);
}

/// Each gap gets the mean of its neighbours, which is Laplace's equation. It starts from the same at half the size.
void fill_gaps(Heightmap& map) {
    constexpr int sweeps = 24;
    std::vector<std::array<int, 2>> gaps;
    for (int y = 0; y < map.rows; ++y) {
        for (int x = 0; x < map.columns; ++x) {
            if (std::isnan(map.at(x, y))) gaps.push_back({x, y});
        }
    }
    if (gaps.empty()) return;
    Heightmap half{(map.columns + 1) / 2, (map.rows + 1) / 2};
    half.heights.assign(static_cast<std::size_t>(half.columns) * half.rows, 0);
    Heightmap counts = half;
    for (int y = 0; y < map.rows; ++y) {
        for (int x = 0; x < map.columns; ++x) {
            if (std::isnan(map.at(x, y))) continue;
            half.at(x / 2, y / 2) += map.at(x, y);
            ++counts.at(x / 2, y / 2);
        }
    }
    for (std::size_t i = 0; i < half.heights.size(); ++i)
        half.heights[i] = counts.heights[i] > 0 ? half.heights[i] / counts.heights[i] : NAN;
    fill_gaps(half);
    for (const auto& [x, y] : gaps) map.at(x, y) = half.at(x / 2, y / 2);
    for (int sweep = 0; sweep < sweeps; ++sweep) {
        for (const auto& [x, y] : gaps) {
            map.at(x, y) = (map.at(std::max(x - 1, 0), y) + map.at(std::min(x + 1, map.columns - 1), y) +
                            map.at(x, std::max(y - 1, 0)) + map.at(x, std::min(y + 1, map.rows - 1))) /
                           4;
        }
    }
}

bool has_unit_height(const Mesh& mesh, const ElevationFile& file) {
    return mesh.size_m[2] == 1 || (file.is_elevation_model && std::abs(mesh.size_m[2] - file.likely_unit_m) < 1e-4);
}

/// A scene that gives any other height means its integers as shares of that height.
bool takes_stored_values(const Mesh& mesh, const ElevationFile& file) {
    if (file.full_scale == 1 || mesh.values == Mesh::Values::stored) return true;
    return mesh.values == Mesh::Values::automatic && file.is_elevation_model && has_unit_height(mesh, file);
}

/// Refuses numbers that look like metres but would be taken as shares of a height, unless the scene says which they
/// are.
void check_meaning(const Mesh& mesh, const ElevationFile& file, double peak) {
    constexpr double above_any_mountain_m = 3e4;
    constexpr double wide_m = 100;
    const double height = mesh.size_m[2];
    if (mesh.values != Mesh::Values::automatic || height == 0) return;
    if (takes_stored_values(mesh, file)) {
        if (peak <= 2 || height <= 1 || peak * height <= above_any_mountain_m) return;
        throw Error(fmt::format(
            "{}: its peak of {:g} would be multiplied by the {:g} m that size_m gives. If its heights are metres, make "
            "that 1. If that is meant, set mesh.values = \"stored\"",
            mesh.file.string(), peak, height));
    }
    // Shares use most of their range. Heights on Earth use under half of it, in 16 bits.
    if (file.is_elevation_model ? peak > 0.5 || height == file.full_scale : height != 1 || mesh.size_m[0] <= wide_m)
        return;
    throw Error(fmt::format(
        "{}: its integers may be metres, or shares of the {:g} m that size_m gives. Set mesh.values to \"fractions\" "
        "for shares, or to \"stored\" to multiply them by that",
        mesh.file.string(), height));
}

}  // namespace

Heightmap read_heightmap(const Mesh& mesh, std::vector<std::string>& warnings) {
    ElevationFile file = open_elevation(mesh);
    if (file.columns < 2 || file.rows < 2)
        throw Error(fmt::format("{} needs 2 × 2 heights at least", mesh.file.string()));
    check_fits(file, mesh);
    const bool stored = takes_stored_values(mesh, file);

    Heightmap map{thinned_count(file.columns, mesh.stride), thinned_count(file.rows, mesh.stride)};
    map.heights.resize(static_cast<std::size_t>(map.columns) * map.rows);
    int next = 0;
    std::size_t gaps = 0;
    file.read_rows([&](int y, const float* values) {
        if (next == map.rows || y != source_of(next, map.rows, file.rows)) return;
        for (int x = 0; x < map.columns; ++x) {
            const float value = values[source_of(x, map.columns, file.columns)];
            const double height = stored ? value * file.metres_per_unit + file.offset_m : value / file.full_scale;
            const bool is_missing = is_gap(value, file, mesh) || !(std::abs(height) < 1e30);
            map.at(x, file.starts_in_south ? map.rows - 1 - next : next) =
                is_missing ? NAN : static_cast<float>(height);
            gaps += is_missing ? 1 : 0;
        }
        ++next;
    });
    if (gaps == map.heights.size()) throw Error(fmt::format("{} has no height, only gaps", mesh.file.string()));
    if (gaps > 0)
        file.warnings.push_back(
            fmt::format("{} of its {} heights are gaps, which are filled from their edges", gaps, map.heights.size()));
    fill_gaps(map);
    check_meaning(mesh, file, std::ranges::max(map.heights));
    if (file.likely_unit_m != 1 && mesh.size_m[2] == file.likely_unit_m)
        file.warnings.emplace_back(
            "its heights have no unit, and are taken as feet, as its map is. For metres, make the height of size_m 1");
    for (const std::string& warning : file.warnings) warnings.push_back(mesh.file.string() + ": " + warning);
    return map;
}

}  // namespace airlight
