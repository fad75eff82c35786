#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>

#include "math/vec3.hpp"

namespace airlight {

/// A texel, by its place in an image's rows, and its share of a blend.
struct Tap {
    std::size_t texel;
    float weight;
};

/// The four texels about a point of a rectangle, whose first texel's centre is (0, 0). Its edges are clamped.
std::array<Tap, 4> bilinear_taps(double x, double y, std::array<int, 2> corner, std::array<int, 2> size,
                                 int image_width);

/// Where a cube's faces lie in an image. The cube's axes are Direct3D's: x east, y up and z north.
class CubeMap {
public:
    /// By an image's proportions: a row or a column of six faces, or a cross of either kind. `layout` is its header's.
    static std::optional<CubeMap> in_image(int width, int height, const std::string& layout);

    /// For a direction that is east, north and up.
    std::array<Tap, 4> taps(const Vec3& direction) const;

    /// Whether a texel is in no face, as in the corners of a cross.
    bool is_unused(int x, int y) const;

    int side = 0;

private:
    int columns_ = 0;
    int rows_ = 0;
    std::array<std::array<int, 2>, 6> faces_{};  ///< +x, −x, +y, −y, +z and −z, in faces from the top left corner
    bool is_openexr_ = false;
};

}  // namespace airlight
