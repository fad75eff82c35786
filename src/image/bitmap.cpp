#include "image/bitmap.hpp"

#include <algorithm>
#include <cmath>

#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>
#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"

namespace airlight {
namespace {

constexpr std::size_t max_texels = std::size_t{1} << 28U;

Bitmap read_texels(const std::string& path, OIIO::Filesystem::IOProxy* memory, const std::string& name) {
    const auto fail = [&](const std::string& why) {
        return Error(fmt::format("cannot read {}: {}", name, why.substr(0, why.find('\n'))));
    };
    OIIO::ImageSpec hints;
    hints.attribute("oiio:UnassociatedAlpha", 1);
    if (memory != nullptr) hints.attribute("oiio:ioproxy", OIIO::TypeDesc::PTR, &memory);
    const auto input = OIIO::ImageInput::create(path, memory == nullptr, &hints);
    if (!input) throw fail("it is damaged, or is not an image: " + OIIO::geterror());
    OIIO::ImageSpec spec;
    if (memory == nullptr) input->close();  // finding its format by content has opened it
    if (!input->open(path, spec, hints)) throw fail("it is damaged, or is not an image: " + input->geterror());
    if (spec.image_pixels() > max_texels || spec.image_pixels() == 0 || spec.depth != 1)
        throw fail("it is empty or too large");

    Bitmap bitmap{spec.width, spec.height, spec.format.is_floating_point()};
    bitmap.texels.assign(spec.image_pixels(), {0, 0, 0, 1});
    const int colours = spec.nchannels < 3 ? 1 : 3;
    const int channels = spec.alpha_channel == colours ? colours + 1 : colours;
    if (!input->read_image(0, 0, 0, channels, OIIO::TypeDesc::FLOAT, bitmap.texels.data(), sizeof(bitmap.texels[0])) ||
        input->has_error()) {
        throw fail("it is damaged or cut short: " + input->geterror());
    }
    for (std::array<float, 4>& texel : bitmap.texels) {
        if (colours == 1) texel = {texel[0], texel[0], texel[0], channels == 2 ? texel[1] : 1};
        if (!std::isfinite(texel[0] + texel[1] + texel[2] + texel[3]))
            throw fail("it holds a value that is not finite");
    }
    return bitmap;
}

}  // namespace

Bitmap read_bitmap(const std::filesystem::path& file) {
    check_readable(file);
    return read_texels(file.string(), nullptr, file.string());
}

Bitmap decode_bitmap(std::string_view bytes, const std::string& format, const std::string& name) {
    OIIO::Filesystem::IOMemReader memory(const_cast<char*>(bytes.data()), bytes.size());
    return read_texels(format, &memory, name);
}

Bitmap read_radiance_bitmap(const std::filesystem::path& file) {
    Bitmap bitmap = read_bitmap(file);
    for (std::array<float, 4>& texel : bitmap.texels) {
        for (std::size_t c = 0; c < 3; ++c)
            texel[c] = bitmap.linear ? std::max(texel[c], 0.0F) : linear_from_srgb(texel[c]);
    }
    bitmap.linear = true;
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
