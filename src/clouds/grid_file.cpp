#include "clouds/grid_file.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "math/constants.hpp"
#include "math/transform.hpp"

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

/// Between the voxels' centres, whose places are whole numbers. It is 0 from one voxel beyond them.
float interpolated(const Voxels& voxels, const Vec3& place) {
    const std::array at = {place.x, place.y, place.z};
    std::array<Voxels::Pair, 3> pairs{};
    double inside = 1;
    for (std::size_t i = 0; i < 3; ++i) {
        const double nearest = std::clamp(at[i], 0.0, voxels.size[i] - 1.0);
        inside *= std::max(1 - std::abs(at[i] - nearest), 0.0);
        pairs[i] = voxels.pair(i, (nearest + 0.5) / voxels.size[i], false);
    }
    return static_cast<float>(inside) * voxels.trilinear(pairs[0], pairs[1], pairs[2]);
}

/// Resamples a grid that its transform turns or mirrors. Quarter turns and mirrors only move its voxels about.
DenseGrid along_world_axes(DenseGrid grid) {
    constexpr double rounding = 1e-4;
    const Transform to_world{to_vec3(grid.steps[0]), to_vec3(grid.steps[1]), to_vec3(grid.steps[2])};
    if (!std::isnormal(to_world.determinant())) throw Error("it is damaged: its transform has no inverse");
    std::array<int, 3> last{};
    std::array<double, 3> spacing{};
    bool is_along = true;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        double extent = 0;
        double inverse_square = 0;
        for (std::size_t i = 0; i < 3; ++i) {
            extent += grid.voxels.size[i] * std::abs(grid.steps[i][axis]);
            inverse_square += square(grid.steps[i][axis] / square(grid.voxel_size[i]));
        }
        spacing[axis] = 1 / std::sqrt(inverse_square);
        last[axis] = static_cast<int>(std::fmin(std::ceil(extent / spacing[axis] - rounding), 1e9)) - 1;
        is_along = is_along && grid.steps[axis][axis] > (1 - square(rounding)) * grid.voxel_size[axis];
    }
    if (is_along) return grid;

    DenseGrid turned({}, last, spacing);
    turned.background = grid.background;
    turned.warnings = grid.warnings;
    const Transform to_index = to_world.inverse();
    const Vec3 middle = 0.5 * Vec3{grid.voxels.size[0] - 1.0, grid.voxels.size[1] - 1.0, grid.voxels.size[2] - 1.0};
    turned.voxels.for_each([&](int x, int y, int z) {
        const Vec3 offset{(x - 0.5 * last[0]) * spacing[0], (y - 0.5 * last[1]) * spacing[1],
                          (z - 0.5 * last[2]) * spacing[2]};
        turned.voxels.at(x, y, z) = interpolated(grid.voxels, middle + to_index.vector(offset));
    });
    return turned;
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
        return along_world_axes(std::move(grid));
    } catch (const Error& error) {
        throw Error(fmt::format("cannot use {} for clouds: {}", file.string(), error.what()));
    }
}

}  // namespace airlight
