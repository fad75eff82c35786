#pragma once

#include <array>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace airlight {

/// Any picture that a scene brings: a texture, a mask or an environment. Rows run from the top.
struct Bitmap {
    int width = 0;
    int height = 0;
    bool linear = false;                       ///< Otherwise its colours have sRGB's curve. Integers run from 0 to 1
    std::vector<std::array<float, 4>> texels;  ///< Grey is spread over red, green and blue. Alpha is not multiplied in
    std::string layout;                        ///< If its header says that it is a cube map or a panorama
    std::vector<std::string> warnings;
};

/// Both refuse values that are not finite. `name` goes in messages.
Bitmap read_bitmap(const std::filesystem::path& file);
Bitmap decode_bitmap(std::string_view bytes, const std::string& name);

/// As linear radiance, with none negative.
Bitmap read_radiance_bitmap(const std::filesystem::path& file);

/// Half as wide and as high, by the mean of each four texels.
Bitmap halved(const Bitmap& bitmap);

float linear_from_srgb(float encoded);
float srgb_from_linear(float linear);

}  // namespace airlight
