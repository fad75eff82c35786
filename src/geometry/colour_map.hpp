#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "image/bitmap.hpp"

namespace airlight {

/// A texture of colour and alpha, held as sRGB bytes. It repeats in both directions.
class ColourMap {
public:
    using Texel = std::array<std::uint8_t, 4>;

    explicit ColourMap(const Bitmap& bitmap);

    int width() const { return width_; }
    int height() const { return height_; }
    const std::vector<Texel>& texels() const { return texels_; }
    bool is_opaque() const { return opaque_; }

    /// Linear values, blended from the four nearest texels.
    std::array<float, 4> at(double u, double v) const;

private:
    int width_;
    int height_;
    bool opaque_ = true;
    std::vector<Texel> texels_;
    std::array<float, 256> decoded_{};
};

}  // namespace airlight
