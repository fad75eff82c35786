#include "clouds/cloud_field.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "clouds/grid_file.hpp"
#include "clouds/noise_clouds.hpp"
#include "files/kept.hpp"
#include "math/constants.hpp"
#include "scene/named_files.hpp"

namespace airlight {
namespace {

/// With y up, the file's z runs south, which keeps its hand.
Voxels stood_upright(const Voxels& lying) {
    Voxels upright({lying.size[0], lying.size[2], lying.size[1]});
    upright.for_each([&](int x, int y, int z) { upright.at(x, y, z) = lying.at(x, z, lying.size[2] - 1 - y); });
    return upright;
}

/// Shrinks one axis to a number of cells. `reduce` takes the values of the voxels that a cell overlaps, and `margin`
/// more on each side.
template <class Reduce>
Voxels shrunk(const Voxels& fine, std::size_t axis, int cells, int margin, bool wraps, Reduce reduce) {
    std::array<int, 3> size = fine.size;
    const int count = std::exchange(size.at(axis), cells);
    Voxels coarse(size);
    std::vector<float> values;
    coarse.for_each([&](int x, int y, int z) {
        std::array place = {x, y, z};
        const int cell = place[axis];
        values.clear();
        for (int i = cell * count / cells - margin; i < ((cell + 1) * count + cells - 1) / cells + margin; ++i) {
            place[axis] = i >= 0 && i < count ? i : (wraps ? (i + count) % count : std::clamp(i, 0, count - 1));
            values.push_back(fine.at(place[0], place[1], place[2]));
        }
        coarse.at(x, y, z) = reduce(values);
    });
    return coarse;
}

template <class Reduce>
Voxels in_cells(const CloudField& field, const std::array<int, 3>& cells, int margin, Reduce reduce) {
    const Voxels rows = shrunk(field.voxels, 0, cells[0], margin, field.tiled, reduce);
    return shrunk(shrunk(rows, 1, cells[1], margin, field.tiled, reduce), 2, cells[2], margin, false, reduce);
}

}  // namespace

CloudField::CloudField(const Clouds& clouds) : fingerprint(field_fingerprint(clouds)) {
    if (clouds.shape != Clouds::Shape::grid) {
        voxels = clouds.shape == Clouds::Shape::noise ? noise_clouds(clouds) : Voxels({1, 1, 1}, 1);
        width_m.fill(clouds.tile_km * metres_per_km);
        return;
    }
    DenseGrid grid = read_grid(clouds.file, clouds.grid_name);
    for (const std::string& warning : grid.warnings) warnings.push_back(clouds.file.string() + ": " + warning);
    tiled = clouds.repeat == Clouds::Repeat::tiled;
    if (grid.background != 0 && !tiled) {
        throw Error(
            fmt::format("cannot use {} for clouds: its background is {:g}, so it has cloud without end. Set "
                        "clouds.repeat = \"tiled\", or save it with a background of 0",
                        clouds.file.string(), grid.background));
    }
    const bool lying = clouds.up == Clouds::Up::y;
    voxels = lying ? stood_upright(grid.voxels) : std::move(grid.voxels);
    if (lying) std::swap(grid.voxel_size[1], grid.voxel_size[2]);
    const auto side = [&](std::size_t axis) { return voxels.size.at(axis) * grid.voxel_size.at(axis); };
    const double km = clouds.width_km > 0 ? clouds.width_km / side(0) : clouds.thickness_km / side(2);
    width_m = {metres_per_km * km * side(0), metres_per_km * km * side(1)};
}

std::array<double, 2> CloudField::corner_m(const Clouds& clouds) const {
    std::array<double, 2> corner{};
    for (std::size_t i = 0; i < 2; ++i) {
        corner[i] = clouds.position_m[i] + clouds.wind_m_per_s[i] * clouds.time_s - width_m[i] / 2;
        if (tiled) corner[i] = std::fmod(corner[i], width_m[i]);
    }
    return corner;
}

Voxels CloudField::least(const std::array<int, 3>& cells) const {
    return in_cells(*this, cells, 1,
                    [](const auto& values) { return *std::min_element(values.begin(), values.end()); });
}

Voxels CloudField::greatest(const std::array<int, 3>& cells) const {
    return in_cells(*this, cells, 1,
                    [](const auto& values) { return *std::max_element(values.begin(), values.end()); });
}

Voxels CloudField::means(const std::array<int, 3>& cells) const {
    return in_cells(*this, cells, 0, [](const auto& values) {
        return std::accumulate(values.begin(), values.end(), 0.0F) / static_cast<float>(values.size());
    });
}

std::string field_fingerprint(const Clouds& clouds) {
    Scene shape{.clouds = clouds};
    shape.clouds.extinction_per_km = shape.clouds.albedo = {};
    shape.clouds.phase = {};
    shape.clouds.position_m = shape.clouds.wind_m_per_s = {};
    shape.clouds.time_s = shape.clouds.bottom_km = 0;
    return to_toml(shape) + contents_hash(clouds.file) + contents_hash(clouds.weather_map);
}

std::shared_ptr<const CloudField> kept_field(const Clouds& clouds) {
    const std::string fingerprint = field_fingerprint(clouds);
    return kept(fingerprint, [&] {
        CloudField field(clouds);
        if (field_fingerprint(clouds) == fingerprint) return field;
        const std::filesystem::path& file = clouds.shape == Clouds::Shape::grid ? clouds.file : clouds.weather_map;
        throw Error(fmt::format("cannot use {} for clouds: it changed while it was being read", file.string()));
    });
}

}  // namespace airlight
