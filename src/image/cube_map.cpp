#include "image/cube_map.hpp"

#include <algorithm>
#include <cmath>

namespace airlight {
namespace {

struct CubeLayout {
    int columns;
    int rows;
    std::array<std::array<int, 2>, 6> faces;
};

constexpr std::array<CubeLayout, 4> cube_layouts = {{
    {6, 1, {{{0, 0}, {1, 0}, {2, 0}, {3, 0}, {4, 0}, {5, 0}}}},
    {1, 6, {{{0, 0}, {0, 1}, {0, 2}, {0, 3}, {0, 4}, {0, 5}}}},
    {4, 3, {{{2, 1}, {0, 1}, {1, 0}, {1, 2}, {1, 1}, {3, 1}}}},
    {3, 4, {{{2, 1}, {0, 1}, {1, 0}, {1, 2}, {1, 1}, {1, 3}}}},
}};

}  // namespace

std::array<Tap, 4> bilinear_taps(double x, double y, std::array<int, 2> corner, std::array<int, 2> size,
                                 int image_width) {
    std::array<Tap, 4> taps{};
    for (std::size_t i = 0; i < 4; ++i) {
        const double column = std::floor(x) + (i % 2 == 1 ? 1 : 0);
        const double row = std::floor(y) + (i >= 2 ? 1 : 0);
        taps[i] = {
            static_cast<std::size_t>(corner[1] + std::clamp(static_cast<int>(row), 0, size[1] - 1)) * image_width +
                corner[0] + std::clamp(static_cast<int>(column), 0, size[0] - 1),
            static_cast<float>((1 - std::abs(x - column)) * (1 - std::abs(y - row)))};
    }
    return taps;
}

std::optional<CubeMap> CubeMap::in_image(int width, int height, const std::string& layout) {
    for (const CubeLayout& known : cube_layouts) {
        if (width * known.rows != height * known.columns) continue;
        CubeMap cube;
        cube.side = width / known.columns;
        cube.columns_ = known.columns;
        cube.rows_ = known.rows;
        cube.faces_ = known.faces;
        cube.is_openexr_ = layout == "openexr_cube";
        if (cube.is_openexr_) std::swap(cube.faces_[0], cube.faces_[1]);
        return cube;
    }
    return std::nullopt;
}

/// OpenEXR's cube is right-handed. So its first two faces change places, and its top and bottom are turned half way
/// round. The centres of its outermost texels lie on the cube's edges.
std::array<Tap, 4> CubeMap::taps(const Vec3& direction) const {
    const std::array d = {direction.x, direction.z, direction.y};
    const auto axis = std::ranges::max_element(d, {}, [](double value) { return std::abs(value); }) - d.begin();
    const double major = d[axis];
    const auto face = 2 * axis + (major < 0 ? 1 : 0);
    const double across = axis == 0 ? -d[2] / major : d[0] / (axis == 1 ? std::abs(major) : major);
    const double down = axis == 1 ? d[2] / major : -d[1] / std::abs(major);
    const bool hangs_from_cross = rows_ == 4 && face == 5;
    const double turn = hangs_from_cross || (is_openexr_ && axis == 1) ? -1 : 1;
    const auto place = [&](double along) { return (turn * along * (is_openexr_ ? side - 1 : side) + side - 1) / 2; };
    return bilinear_taps(place(across), place(down), {faces_[face][0] * side, faces_[face][1] * side}, {side, side},
                         columns_ * side);
}

bool CubeMap::is_unused(int x, int y) const {
    return std::ranges::find(faces_, std::array{x / side, y / side}) == faces_.end();
}

}  // namespace airlight
