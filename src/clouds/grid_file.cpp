#include "clouds/grid_file.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"

namespace airlight {
namespace {

constexpr double most_grid_voxels = 1U << 28U;
constexpr double longest_grid_side = 1U << 14U;

/// A fluid solver's interpolation leaves densities a little below 0. Any further below are of something else, such as a
/// level set.
void check_densities(DenseGrid& grid) {
    constexpr float undershoot = 1e-3F;
    const float lowest = -undershoot * std::ranges::max(grid.voxels.values);
    std::size_t raised = 0;
    for (float& density : grid.voxels.values) {
        if (!(density < 0 && density >= lowest)) continue;
        density = 0;
        ++raised;
    }
    if (raised > 0)
        grid.warnings.push_back(fmt::format("{} of its voxels are a little below 0, and are taken as 0", raised));
    grid.voxels.for_each([&](int x, int y, int z) {
        const float density = grid.voxels.at(x, y, z);
        if (density >= 0 && density <= 1e12F) return;
        const char* fault = density < 0 ? "negative" : "over 1e12";
        throw Error(fmt::format("the density at voxel ({}, {}, {}) is {}: {}", grid.origin[0] + x, grid.origin[1] + y,
                                grid.origin[2] + z, std::isfinite(density) ? fault : "not finite", density));
    });
}

[[maybe_unused]] DenseGrid refuse_format(std::istream& /*stream*/, const std::string& /*name*/) {
    throw Error("this airlight was built without the library for its format");
}

#ifndef AIRLIGHT_OPENVDB
constexpr auto read_openvdb = refuse_format;
#endif
#ifndef AIRLIGHT_NANOVDB
constexpr auto read_nanovdb = refuse_format;
#endif

DenseGrid read_either_format(const std::filesystem::path& file, const std::string& name) {
    std::ifstream stream(file, std::ios::binary);
    std::string mark(4, 0);
    stream.read(mark.data(), 4).seekg(0);
    if (mark != " BDV" && mark != "Nano") throw Error("it is neither an OpenVDB nor a NanoVDB file");
    try {
        return mark == "Nano" ? read_nanovdb(stream, name) : read_openvdb(stream, name);
    } catch (const Error&) {
        throw;
    } catch (const std::exception& error) {
        throw Error(stream.eof() ? "it is damaged: it ends too soon"
                                 : fmt::format("it is damaged: {:.200}", error.what()));
    }
}

}  // namespace

DenseGrid::DenseGrid(const std::array<int, 3>& low, const std::array<int, 3>& high,
                     const std::array<double, 3>& spacing)
    : origin(low), voxel_size(spacing) {
    const std::array sides = {1.0 + high[0] - low[0], 1.0 + high[1] - low[1], 1.0 + high[2] - low[2]};
    const auto [shortest, longest] = std::minmax({sides[0], sides[1], sides[2]});
    if (shortest < 1) throw Error("its grid has no active voxel");
    if (longest > longest_grid_side || sides[0] * sides[1] * sides[2] > most_grid_voxels) {
        throw Error(fmt::format("its grid spans {} voxels, but may span {} along a side, and 2²⁸ in all",
                                fmt::join(sides, " × "), longest_grid_side));
    }
    if (!std::all_of(spacing.begin(), spacing.end(), [](double side) { return side > 1e-12 && side < 1e12; }))
        throw Error(fmt::format("it is damaged: its voxels measure {}", fmt::join(spacing, " × ")));
    voxels = Voxels({static_cast<int>(sides[0]), static_cast<int>(sides[1]), static_cast<int>(sides[2])});
}

void DenseGrid::check_axes(const std::array<std::array<double, 3>, 3>& axes) {
    for (std::size_t i = 0; i < 3; ++i) {
        if (axes[i][i] > 0.9999 * std::hypot(axes[i][0], axes[i][1], axes[i][2])) continue;
        warnings.emplace_back(
            "its transform turns or mirrors it, and that is left out. clouds.up says which of its index axes is up");
        return;
    }
}

std::size_t choose_grid(const std::vector<std::string>& names, const std::vector<bool>& hold_floats,
                        const std::string& wanted) {
    if (names.empty()) throw Error("it holds no grid of single numbers");
    if (wanted.empty() && names.size() == 1) return 0;
    if (wanted.empty() && std::ranges::count(hold_floats, true) == 1 && std::ranges::count(names, "density") == 0)
        return std::find(hold_floats.begin(), hold_floats.end(), true) - hold_floats.begin();
    const std::string name = wanted.empty() ? "density" : wanted;
    auto found = std::find(names.begin(), names.end(), name);
    if (found == names.end())
        found =
            std::find_if(names.begin(), names.end(), [&](auto& one) { return lower_case(one) == lower_case(name); });
    if (found != names.end()) return found - names.begin();
    throw Error(
        fmt::format("it has no grid named '{}'. Set clouds.grid_name to one of: {}", name, fmt::join(names, ", ")));
}

DenseGrid read_grid(const std::filesystem::path& file, const std::string& name) {
    check_readable(file);
    try {
        DenseGrid grid = read_either_format(file, name);
        check_densities(grid);
        return grid;
    } catch (const Error& error) {
        throw Error(fmt::format("cannot use {} for clouds: {}", file.string(), error.what()));
    }
}

}  // namespace airlight
