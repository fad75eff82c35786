#pragma once

#include <array>
#include <compare>
#include <cstdint>
#include <vector>

#include "image/bitmap.hpp"

namespace airlight {

/// How a texture is read between and beyond its texels.
struct Sampler {
    enum class Wrap : std::uint8_t { repeat, clamp, mirror };

    std::array<Wrap, 2> wrap{};
    bool nearest = false;
    /// From 1 to 255, if alpha is to be 1 from so many 255ths up, and 0 below that.
    std::uint8_t cutoff = 0;

    friend auto operator<=>(const Sampler&, const Sampler&) = default;  // NOLINT(modernize-use-nullptr)
};

/// A texture of colour and alpha, held as sRGB bytes.
class ColourMap {
public:
    using Texel = std::array<std::uint8_t, 4>;

    explicit ColourMap(const Bitmap& bitmap, const Sampler& sampler = {});

    int width() const { return width_; }
    int height() const { return height_; }
    const Sampler& sampler() const { return sampler_; }
    const std::vector<Texel>& texels() const { return texels_; }
    bool is_opaque() const { return opaque_; }

    /// Linear values. v runs up from the bottom row.
    std::array<float, 4> at(double u, double v) const;

private:
    int width_;
    int height_;
    Sampler sampler_;
    bool opaque_ = true;
    std::vector<Texel> texels_;
    std::array<float, 256> decoded_{};
};

}  // namespace airlight
