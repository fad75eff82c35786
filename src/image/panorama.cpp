#include "image/panorama.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <tbb/parallel_for.h>

#include "image/cube_map.hpp"
#include "math/constants.hpp"

namespace airlight {
namespace {

/// Each texel is the mean of so many samples along each side. `taps` is given shares of the width and the height.
template <class Taps>
Bitmap resampled(const Bitmap& source, int width, int height, int samples, Taps taps) {
    Bitmap panorama{width, height, true, {}, "", source.warnings};
    panorama.texels.resize(static_cast<std::size_t>(width) * height);
    tbb::parallel_for(0, height, [&](int row) {
        for (int y = row * samples; y < (row + 1) * samples; ++y) {
            for (int x = 0; x < width * samples; ++x) {
                std::array<float, 4>& sum = panorama.texels[static_cast<std::size_t>(row) * width + x / samples];
                for (const Tap& tap : taps((x + 0.5) / (width * samples), (y + 0.5) / (height * samples))) {
                    for (std::size_t c = 0; c < 4; ++c)
                        sum[c] += tap.weight * source.texels[tap.texel][c] / static_cast<float>(samples * samples);
                }
            }
        }
    });
    return panorama;
}

/// With several samples to each of the cube's texels, so that a small sun keeps its strength.
Bitmap unwrapped(const Bitmap& bitmap, const CubeMap& cube) {
    const int height = std::clamp(3 * cube.side, 64, 2048);
    return resampled(bitmap, 2 * height, height, std::max(6 * cube.side / height, 2), [&](double u, double v) {
        const double azimuth = pi * (2 * u - 1);
        const double level = std::sin(pi * v);
        return cube.taps({level * std::sin(azimuth), level * std::cos(azimuth), std::cos(pi * v)});
    });
}

bool is_plainly_a_cube(const Bitmap& bitmap, const CubeMap& cube) {
    constexpr int narrowest_face = 4;
    for (int y = 0; y < bitmap.height; ++y) {
        for (int x = 0; x < bitmap.width; ++x) {
            if (cube.is_unused(x, y) &&
                bitmap.texels[static_cast<std::size_t>(y) * bitmap.width + x] != bitmap.texels[0])
                return false;
        }
    }
    return cube.side >= narrowest_face;
}

}  // namespace

Bitmap read_panorama(const std::filesystem::path& file, CubeGuess guess) {
    Bitmap bitmap = read_radiance_bitmap(file);
    if (bitmap.layout == "openexr_panorama") {  // the centres of its outermost texels lie on the poles and the seam
        return resampled(bitmap, bitmap.width, bitmap.height, 1, [&](double u, double v) {
            return bilinear_taps(u * (bitmap.width - 1), v * (bitmap.height - 1), {}, {bitmap.width, bitmap.height},
                                 bitmap.width);
        });
    }
    const std::optional<CubeMap> cube = CubeMap::in_image(bitmap.width, bitmap.height, bitmap.layout);
    if (!cube) return bitmap;
    if (bitmap.layout.empty() && guess == CubeGuess::if_plain) {
        const bool is_cube = is_plainly_a_cube(bitmap, *cube);
        bitmap.warnings.push_back(fmt::format("{}: it has a cube map's proportions, and is taken as {}", file.string(),
                                              is_cube ? "one" : "equirectangular, since it does not look like one"));
        if (!is_cube) return bitmap;
    }
    return unwrapped(bitmap, *cube);
}

}  // namespace airlight
