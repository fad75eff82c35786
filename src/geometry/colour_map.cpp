#include "geometry/colour_map.hpp"

#include <algorithm>
#include <cmath>

namespace airlight {
namespace {

/// The two texels about a coordinate along one axis, and the second one's share.
struct TexelPair {
    std::array<std::size_t, 2> texels;
    float share;
};

TexelPair texel_pair(double coordinate, int size, Sampler::Wrap wrap, bool nearest) {
    const bool repeats = wrap == Sampler::Wrap::repeat;
    if (wrap == Sampler::Wrap::mirror) coordinate = std::abs(coordinate - 2 * std::round(coordinate / 2));
    const double place =
        (repeats ? coordinate - std::floor(coordinate) : std::clamp(coordinate, 0.0, 1.0)) * size - 0.5;
    const int before = static_cast<int>(std::floor(place));
    const auto inside = [&](int texel) -> std::size_t {
        return repeats ? (texel + size) % size : std::clamp(texel, 0, size - 1);
    };
    const auto share = static_cast<float>(place - before);
    return {{inside(before), inside(before + 1)}, nearest ? std::round(share) : share};
}

}  // namespace

ColourMap::ColourMap(const Bitmap& bitmap, const Sampler& sampler)
    : width_(bitmap.width), height_(bitmap.height), sampler_(sampler) {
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
    const TexelPair across = texel_pair(u, width_, sampler_.wrap[0], sampler_.nearest);
    const TexelPair down = texel_pair(1 - v, height_, sampler_.wrap[1], sampler_.nearest);
    std::array<float, 4> sum{};
    for (std::size_t j = 0; j < 2; ++j) {
        for (std::size_t i = 0; i < 2; ++i) {
            const Texel& texel = texels_[down.texels[j] * width_ + across.texels[i]];
            const float weight = (i == 1 ? across.share : 1 - across.share) * (j == 1 ? down.share : 1 - down.share);
            for (std::size_t c = 0; c < 3; ++c) sum[c] += weight * decoded_[texel[c]];
            sum[3] += weight * static_cast<float>(255 - texel[3]) / 255;
        }
    }
    sum[3] = std::max(1 - sum[3], 0.0F);  // summed as transparency, so that opaque texels give exactly 1
    if (sampler_.cutoff > 0) sum[3] = 255 * sum[3] + 1e-3F >= static_cast<float>(sampler_.cutoff) ? 1 : 0;
    return sum;
}

}  // namespace airlight
