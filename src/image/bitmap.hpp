#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace airlight {

/// Any picture that a scene brings: a texture, a map of heights or an environment. Rows run from the top.
struct Bitmap {
    int width = 0;
    int height = 0;
    bool linear = false;  ///< It was stored as floats. Integers run from 0 to 1, and colours in them are sRGB
    std::vector<std::array<float, 4>> texels;  ///< Grey is spread over red, green and blue. Alpha is not multiplied in
};

/// Both refuse values that are not finite. `name` goes in messages, and `format` is "png" or "jpeg".
Bitmap read_bitmap(const std::filesystem::path& file);
Bitmap decode_bitmap(std::string_view bytes, const std::string& format, const std::string& name);

/// As linear radiance, with none negative.
Bitmap read_radiance_bitmap(const std::filesystem::path& file);

/// Half as wide and as high, by the mean of each four texels.
Bitmap halved(const Bitmap& bitmap);

float linear_from_srgb(float encoded);
float srgb_from_linear(float linear);

}  // namespace airlight
