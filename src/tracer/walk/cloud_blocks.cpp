#include "tracer/walk/cloud_blocks.hpp"

#include <algorithm>

#include "tracer/walk/tables.hpp"

namespace airlight {
namespace {

using Levels = std::vector<std::uint8_t>;

/// Gives each block the highest level among itself and its two neighbours along an axis. That axis has `count` blocks,
/// which lie `stride` apart.
void dilate(Levels& levels, Levels& scratch, std::size_t stride, std::size_t count, bool wraps) {
    scratch = levels;
    const auto raise = [&](std::size_t to, std::size_t from, std::size_t length) {
        std::transform(&levels[to], &levels[to] + length, &scratch[from], &levels[to],
                       [](std::uint8_t a, std::uint8_t b) { return std::max(a, b); });
    };
    const std::size_t last = (count - 1) * stride;
    for (std::size_t first = 0; count > 1 && first < levels.size(); first += count * stride) {
        raise(first, first + stride, last);
        raise(first + stride, first, last);
        if (!wraps) continue;
        raise(first, first + last, stride);
        raise(first + last, first, stride);
    }
}

/// Calls visit(index) for each voxel, column by column.
template <class Visit>
void for_each_by_column(const Voxels& grid, Visit visit) {
    for (int column = 0; column < grid.size[0] * grid.size[1]; ++column) {
        for (int z = 0; z < grid.size[2]; ++z) visit(grid.index(0, 0, z) + column);
    }
}

}  // namespace

CloudBlocks::CloudBlocks(const CloudField& field, int most_radius) {
    std::ranges::transform(field.voxels.size, counts.begin(), [](int count) { return (count + 1) / 2; });
    const Voxels least = field.least(counts);
    const Voxels greatest = field.greatest(counts);
    most_density = std::ranges::max(greatest.values);
    const auto in_steps = [&](float density) {
        return static_cast<std::uint8_t>(density > 0 ? 255 * (density / most_density) : 0);
    };
    voxels.reserve(field.voxels.values.size());
    for_each_by_column(field.voxels, [&](std::size_t i) { voxels.push_back(in_steps(field.voxels.values[i])); });
    Levels levels;
    for_each_by_column(least, [&](std::size_t i) {
        std::uint8_t level = greatest.values[i] > 0 ? block_code::top_level : 0;
        for (float bound = most_density / 2; level > 1 && greatest.values[i] <= bound; bound /= 2) --level;
        levels.push_back(level);
        codes.push_back(static_cast<std::uint16_t>(in_steps(least.values[i]) << block_code::least_shift | level));
    });
    Levels about = levels;
    Levels scratch;
    for (int radius = 1; radius <= std::min<int>(most_radius, block_code::most_radius); ++radius) {
        dilate(about, scratch, 1, counts[2], false);
        dilate(about, scratch, counts[2], counts[0], field.tiled);
        dilate(about, scratch, static_cast<std::size_t>(counts[2]) * counts[0], counts[1], field.tiled);
        for (std::size_t i = 0; i < levels.size(); ++i)
            codes[i] += about[i] == levels[i] ? 1U << block_code::radius_shift : 0;
    }
}

}  // namespace airlight
