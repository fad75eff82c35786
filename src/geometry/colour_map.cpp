#include "geometry/colour_map.hpp"

#include <algorithm>
#include <cmath>

namespace airlight {

ColourMap::ColourMap(const Bitmap& bitmap) : width_(bitmap.width), height_(bitmap.height) {
    texels_.reserve(bitmap.texels.size());
    for (const std::array<float, 4>& values : bitmap.texels) {
        Texel& texel = texels_.emplace_back();
        for (std::size_t c = 0; c < 4; ++c) {
            const float value = std::clamp(values[c], 0.0F, 1.0F);
            texel[c] = static_cast<std::uint8_t>(
                std::lround(255 * (bitmap.linear && c < 3 ? srgb_from_linear(value) : value)));
        }
        opaque_ = opaque_ && texel[3] == 255;
    }
    for (std::size_t i = 0; i < decoded_.size(); ++i) decoded_[i] = linear_from_srgb(static_cast<float>(i) / 255);
}

std::array<float, 4> ColourMap::at(double u, double v) const {
    // One whole period is added, so that the texel before the first has a positive index.
    const double x = (u - std::floor(u) + 1) * width_ - 0.5;
    const double y = (std::ceil(v) - v + 1) * height_ - 0.5;
    const auto column = static_cast<std::size_t>(x);
    const auto row = static_cast<std::size_t>(y);
    std::array<float, 4> sum{};
    for (std::size_t j = row; j < row + 2; ++j) {
        for (std::size_t i = column; i < column + 2; ++i) {
            const Texel& texel = texels_[j % height_ * width_ + i % width_];
            const auto weight = static_cast<float>((1 - std::abs(x - static_cast<double>(i))) *
                                                   (1 - std::abs(y - static_cast<double>(j))));
            for (std::size_t c = 0; c < 3; ++c) sum[c] += weight * decoded_[texel[c]];
            sum[3] += weight * static_cast<float>(255 - texel[3]) / 255;
        }
    }
    sum[3] = std::max(1 - sum[3], 0.0F);  // summed as transparency, so that opaque texels give exactly 1
    return sum;
}

}  // namespace airlight
