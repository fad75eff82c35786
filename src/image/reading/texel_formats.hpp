#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

/// How GPUs store texels, and the two containers that carry them.
namespace airlight {

struct TexelFormat {
    enum class Kind { float16, float32, r11g11b10, rgb9e5, unorm8, bgra8, unorm16, rgb10a2, blocks };

    std::uint32_t dxgi = 0;    ///< Its number in Direct3D, or 0
    std::uint32_t vulkan = 0;  ///< Its number in Vulkan, or 0
    Kind kind{};
    int channels = 0;
    int bytes = 0;  ///< Of a texel, or of a block of 4 × 4

    std::uint64_t image_bytes(std::uint64_t width, std::uint64_t height) const {
        return bytes * (kind == Kind::blocks ? ((width + 3) / 4) * ((height + 3) / 4) : width * height);
    }
    bool holds_floats() const;

    /// As an image's header gives it. It is empty for full floats.
    std::string precision() const;
};

/// Null if there is none.
const TexelFormat* format_of_dxgi(std::uint32_t number);
const TexelFormat* format_of_vulkan(std::uint32_t number);

/// The largest mip of a texture. A cube's faces are a column, in the order +x, −x, +y, −y, +z and −z.
struct GpuTexture {
    TexelFormat format;
    int width = 0;
    int height = 0;  ///< Of one face
    int faces = 1;
    std::vector<std::array<float, 4>> texels;
    std::string colour_space;  ///< As the Color Interop Forum names it. It is empty if the file does not say
    int orientation = 1;       ///< As in Exif
    std::vector<std::string> warnings;

    /// Refuses a size that is empty or absurd.
    void set_size(std::uint32_t columns, std::uint32_t rows, std::uint32_t face_count);
    void add_face(std::string_view bytes);
};

/// Both throw an Error that says what is wrong with "it".
GpuTexture read_dds_texture(std::string_view bytes);
GpuTexture read_ktx2_texture(std::string_view bytes);

/// False for the DDS files whose texels are described by bit masks or by a rare code. OpenImageIO reads those.
bool has_known_dds_format(std::string_view bytes);

}  // namespace airlight
