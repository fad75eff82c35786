#include "image/bitmap.hpp"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "image/reading/colour_space.hpp"
#include "image/reading/layer_choice.hpp"

namespace airlight {
namespace {

void decode_srgb(Bitmap& bitmap) {
    for (std::array<float, 4>& texel : bitmap.texels) {
        for (std::size_t c = 0; c < 3 && !bitmap.linear; ++c) texel[c] = linear_from_srgb(texel[c]);
    }
    bitmap.linear = true;
}

Bitmap read_texels(ImageSource& source, bool is_light = false) {
    const int second = source.parts[0].alpha_channel == 1 ? 1 : -1;
    const ColourLayer unnamed =
        source.parts[0].nchannels < 3 ? ColourLayer{.alpha = second} : ColourLayer{.channels = {0, 1, 2}};
    const ColourLayer layer = choose_layer(source, "", is_light).value_or(unnamed);
    const Framing frame = source.framing(layer.part);
    if (frame.pixel_count() > most_texels || frame.pixel_count() == 0)
        source.fail(fmt::format("it is empty or too large, at {} × {}", frame.width, frame.height));
    const ColourSpace space = colour_space_of(source, layer.part);

    Bitmap bitmap{frame.width, frame.height, space.is_linear};
    bitmap.texels.assign(frame.pixel_count(), {0, 0, 0, 1});
    std::vector<ImageSource::Wanted> wanted;
    for (std::size_t c = 0; c < 3; ++c) wanted.push_back({layer.channels.at(c), &bitmap.texels[0].at(c), 4});
    if (layer.alpha >= 0) wanted.push_back({layer.alpha, &bitmap.texels[0][3], 4});
    source.read(layer.part, wanted);
    if (space.to_rec709) decode_srgb(bitmap);
    for (std::array<float, 4>& texel : bitmap.texels) {
        if (space.to_rec709) convert_colour(*space.to_rec709, texel.data());
        if (!std::isfinite(texel[0] + texel[1] + texel[2] + texel[3]))
            source.fail("it holds a value that is not finite");
    }
    if (frame.is_cropped) source.warn("it is cropped, and is black where it has no data");
    bitmap.layout = source.layout(layer.part);
    bitmap.warnings = source.warnings;
    return bitmap;
}

}  // namespace

Bitmap read_bitmap(const std::filesystem::path& file) {
    ImageSource source(file);
    source.keeps_orientation = true;
    return read_texels(source);
}

Bitmap decode_bitmap(std::string_view bytes, const std::string& name) {
    ImageSource source(bytes, name);
    source.keeps_orientation = true;
    return read_texels(source);
}

Bitmap read_radiance_bitmap(const std::filesystem::path& file) {
    constexpr double noticeable_share = 1e-4;
    ImageSource source(file);
    Bitmap bitmap = read_texels(source, true);
    decode_srgb(bitmap);
    double kept = 0;
    double lost = 0;
    for (std::array<float, 4>& texel : bitmap.texels) {
        for (std::size_t c = 0; c < 3; ++c) {
            (texel[c] < 0 ? lost : kept) += std::abs(texel[c]);
            texel[c] = std::max(texel[c], 0.0F);
        }
    }
    if (lost > noticeable_share * kept) {
        source.warn(fmt::format(
            "its negative values, as of colours outside Rec. 709, are taken as 0. They are {:.2g}% of the whole",
            100 * lost / (kept + lost)));
    }
    bitmap.warnings = source.warnings;
    return bitmap;
}

Bitmap halved(const Bitmap& bitmap) {
    Bitmap half{(bitmap.width + 1) / 2, (bitmap.height + 1) / 2, bitmap.linear};
    half.texels.resize(static_cast<std::size_t>(half.width) * half.height);
    for (int y = 0; y < 2 * half.height; ++y) {
        for (int x = 0; x < 2 * half.width; ++x) {
            const auto& texel = bitmap.texels[static_cast<std::size_t>(std::min(y, bitmap.height - 1)) * bitmap.width +
                                              std::min(x, bitmap.width - 1)];
            for (std::size_t c = 0; c < 4; ++c)
                half.texels[static_cast<std::size_t>(y / 2) * half.width + x / 2][c] += texel[c] / 4;
        }
    }
    return half;
}

float linear_from_srgb(float encoded) {
    return encoded < 0.04045F ? encoded / 12.92F : std::pow((encoded + 0.055F) / 1.055F, 2.4F);
}

float srgb_from_linear(float linear) {
    return linear < 0.0031308F ? 12.92F * linear : 1.055F * std::pow(linear, 1 / 2.4F) - 0.055F;
}

}  // namespace airlight
