#include "image/panorama.hpp"

#include <algorithm>
#include <cmath>

#include "math/constants.hpp"

namespace airlight {
namespace {

/// Where the faces +x, −x, +y, −y, +z and −z lie, in faces from the top left corner.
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

std::array<float, 4> cube_texel(const Bitmap& cube, const CubeLayout& layout, const std::array<double, 3>& d) {
    const auto axis =
        std::max_element(d.begin(), d.end(), [](double a, double b) { return std::abs(a) < std::abs(b); }) - d.begin();
    const double major = d[axis];
    const auto face = 2 * axis + (major < 0 ? 1 : 0);
    double across = axis == 0 ? -d[2] / major : d[0] / (axis == 1 ? std::abs(major) : major);
    double down = axis == 1 ? d[2] / major : -d[1] / std::abs(major);
    if (layout.rows == 4 && face == 5) {  // it hangs upside down from an upright cross
        across = -across;
        down = -down;
    }
    const int side = cube.width / layout.columns;
    const auto texel = [&](double place, int first) {
        return first * side + std::clamp(static_cast<int>((place + 1) / 2 * side), 0, side - 1);
    };
    return cube.texels[static_cast<std::size_t>(texel(down, layout.faces[face][1])) * cube.width +
                       texel(across, layout.faces[face][0])];
}

Bitmap unwrapped(const Bitmap& cube, const CubeLayout& layout) {
    const int height = std::clamp(3 * cube.width / layout.columns, 64, 2048);
    Bitmap panorama{2 * height, height, true};
    panorama.texels.resize(static_cast<std::size_t>(panorama.width) * height);
    for (int y = 0; y < 2 * height; ++y) {
        const double polar = pi * (y + 0.5) / (2 * height);
        for (int x = 0; x < 4 * height; ++x) {
            const double azimuth = pi * ((x + 0.5) / (2 * height) - 1);
            const auto texel =
                cube_texel(cube, layout,
                           {std::sin(polar) * std::sin(azimuth), std::cos(polar), std::sin(polar) * std::cos(azimuth)});
            for (std::size_t c = 0; c < 4; ++c)
                panorama.texels[static_cast<std::size_t>(y / 2) * panorama.width + x / 2][c] += texel[c] / 4;
        }
    }
    return panorama;
}

}  // namespace

Bitmap read_panorama(const std::filesystem::path& file) {
    Bitmap bitmap = read_radiance_bitmap(file);
    for (const CubeLayout& layout : cube_layouts) {
        if (bitmap.width * layout.rows == bitmap.height * layout.columns) return unwrapped(bitmap, layout);
    }
    return bitmap;
}

}  // namespace airlight
