#pragma once

#include <array>
#include <filesystem>
#include <string>

namespace airlight {

/// RGBA texels as a GPU holds them.
struct TextureData {
    std::array<int, 3> size{};  ///< A depth of 1 is a flat texture, or a cube's face
    bool half = false;          ///< 16-bit floats, or else 32-bit
    bool cube = false;
    int mips = 1;
    std::string bytes;  ///< By mip, and then by face or slice

    std::size_t texel_bytes() const { return half ? 8 : 16; }
};

void write_dds(const TextureData& texture, const std::filesystem::path& file);

/// Reads a flat or a 3D texture with no mips, as `write_dds` writes it.
TextureData read_dds(const std::filesystem::path& file);

/// One mip, with its faces or slices in a column.
void write_exr(const TextureData& texture, int mip, const std::filesystem::path& file);

}  // namespace airlight
