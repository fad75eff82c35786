#include "realtime/cloud_textures.hpp"

#include <algorithm>

#include "math/constants.hpp"

namespace airlight {
namespace {

/// About four voxels to a cell. Columns are relaxed like the squares of a chessboard, so their counts are even.
std::array<int, 3> light_cells(const CloudField& field) {
    const auto [x, y, z] = field.voxels.size;
    const auto across = [](int voxels) { return std::min((voxels + 1) / 2, std::clamp(voxels / 8, 12, 64)) * 2; };
    return {across(x), across(y),
            z == 1 ? shader::most_cloud_layers : std::clamp(z / 4, 16, shader::most_cloud_layers)};
}

/// For each cell, how far a ray may go from anywhere in it without meeting cloud. Distances are the greatest of those
/// along the axes, so each axis takes a pass of its own.
Voxels clearances(const Voxels& greatest, const std::array<double, 3>& sides, bool tiled) {
    constexpr int farthest = 12;
    const auto most = static_cast<float>(farthest * std::max(sides[0], sides[1]));
    Voxels clear = greatest;
    for (float& value : clear.values) value = value > 0 ? 0 : most;
    for (std::size_t axis = 0; axis < 3; ++axis) {
        const Voxels before = clear;
        const int count = clear.size[axis];
        const int reach = axis == 2 ? count : farthest;
        clear.for_each([&](int x, int y, int z) {
            std::array other = {x, y, z};
            const int own = other[axis];
            float& nearest = clear.at(x, y, z);
            if (axis < 2) nearest = std::min(nearest, static_cast<float>(reach * sides[axis]));
            for (int i = -reach; i <= reach; ++i) {
                other[axis] = tiled && axis < 2 ? (own + i + reach * count) % count : std::clamp(own + i, 0, count - 1);
                const auto gap = static_cast<float>(std::max(std::abs(i) - 1, 0) * sides[axis]);
                nearest = std::min(nearest, std::max(gap, before.at(other[0], other[1], other[2])));
            }
        });
    }
    return clear;
}

std::string_view as_text(const std::vector<float>& values) {
    return {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(float)};
}

}  // namespace

void CloudTextures::load(gpu::Commands& commands, const Clouds& clouds) {
    const std::string wanted = field_fingerprint(clouds);
    if (wanted == loaded_) return;
    const CloudField& made = field_.emplace(clouds);
    const gpu::Texture::Use use = made.tiled ? gpu::Texture::Use::tile : gpu::Texture::Use::table;
    const auto [x, y, z] = made.voxels.size;
    density.resize(commands, {x, y, std::max(z, 2)}, VK_FORMAT_R32_SFLOAT, use);  // one layer alone would be flat
    const std::string_view voxels = as_text(made.voxels.values);
    density.upload(commands, z > 1 ? voxels : std::string(voxels) + std::string(voxels));

    const std::array<int, 3> counts = light_cells(made);
    const Voxels mean = made.means(counts);
    const Voxels clear = clearances(made.greatest(counts),
                                    {made.width_m[0] / metres_per_km / counts[0],
                                     made.width_m[1] / metres_per_km / counts[1], clouds.thickness_km / counts[2]},
                                    made.tiled);
    std::vector<float> texels;
    for (std::size_t i = 0; i < mean.values.size(); ++i)
        texels.insert(texels.end(), {mean.values[i], clear.values[i], 0, 0});
    for (gpu::Texture* texture : {&cells, &ambient})
        texture->resize(commands, counts, VK_FORMAT_R32G32B32A32_SFLOAT, use);
    cells.upload(commands, as_text(texels));
    neighbours.resize(commands, {shader::neighbour_suns, shader::neighbour_rows, 1}, VK_FORMAT_R32G32B32A32_SFLOAT,
                      gpu::Texture::Use::table);
    greatest_mean = *std::max_element(mean.values.begin(), mean.values.end());
    loaded_ = wanted;
}

void CloudTextures::make_slices(gpu::Commands& commands, int count) {
    const auto [x, y, z] = cells.size();
    sunlight.resize(commands, {x, y, z * count}, VK_FORMAT_R32G32B32A32_SFLOAT,
                    field().tiled ? gpu::Texture::Use::tile : gpu::Texture::Use::table);
    means.resize(commands, {shader::cloud_mean_count, count, 1}, VK_FORMAT_R32G32B32A32_SFLOAT,
                 gpu::Texture::Use::table);
}

gpu::Bindings CloudTextures::bindings(bool in_use, gpu::Texture& flat, gpu::Texture& deep) {
    block.resize(sizeof(shader::Clouds));
    return {reads(37, block),
            reads(38, in_use ? density : deep),
            reads(39, in_use ? cells : deep),
            reads(40, in_use ? sunlight : deep),
            reads(41, in_use ? ambient : deep),
            reads(42, in_use ? means : flat),
            reads(45, in_use ? neighbours : flat)};
}

}  // namespace airlight
