#include "image/reading/texel_formats.hpp"

#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "files/binary.hpp"
#include "image/reading/image_source.hpp"

namespace airlight {
namespace {

using Kind = TexelFormat::Kind;

/// By DXGI_FORMAT and VkFormat. Typeless and sRGB formats hold the same bits as their plain ones.
constexpr auto texel_formats = std::to_array<TexelFormat>(
    {{2, 109, Kind::float32, 4, 16}, {1, 0, Kind::float32, 4, 16},     {6, 106, Kind::float32, 3, 12},
     {16, 103, Kind::float32, 2, 8}, {41, 100, Kind::float32, 1, 4},   {10, 97, Kind::float16, 4, 8},
     {9, 0, Kind::float16, 4, 8},    {0, 90, Kind::float16, 3, 6},     {34, 83, Kind::float16, 2, 4},
     {54, 76, Kind::float16, 1, 2},  {26, 122, Kind::r11g11b10, 3, 4}, {67, 123, Kind::rgb9e5, 3, 4},
     {11, 91, Kind::unorm16, 4, 8},  {56, 70, Kind::unorm16, 1, 2},    {24, 64, Kind::rgb10a2, 4, 4},
     {28, 37, Kind::unorm8, 4, 4},   {29, 43, Kind::unorm8, 4, 4},     {27, 0, Kind::unorm8, 4, 4},
     {0, 23, Kind::unorm8, 3, 3},    {0, 29, Kind::unorm8, 3, 3},      {61, 9, Kind::unorm8, 1, 1},
     {87, 44, Kind::bgra8, 4, 4},    {91, 50, Kind::bgra8, 4, 4},      {88, 0, Kind::bgra8, 3, 4},
     {93, 0, Kind::bgra8, 3, 4},     {71, 133, Kind::blocks, 4, 8},    {72, 134, Kind::blocks, 4, 8},
     {71, 131, Kind::blocks, 3, 8},  {72, 132, Kind::blocks, 3, 8},    {74, 135, Kind::blocks, 4, 16},
     {75, 136, Kind::blocks, 4, 16}, {77, 137, Kind::blocks, 4, 16},   {78, 138, Kind::blocks, 4, 16},
     {80, 139, Kind::blocks, 1, 8},  {83, 141, Kind::blocks, 2, 16},   {81, 140, Kind::blocks, 1, 8},
     {84, 142, Kind::blocks, 2, 16}, {95, 143, Kind::blocks, 3, 16},   {96, 144, Kind::blocks, 3, 16},
     {98, 145, Kind::blocks, 4, 16}, {99, 146, Kind::blocks, 4, 16}});

const TexelFormat* format_with(std::uint32_t TexelFormat::*numbering, std::uint32_t number) {
    const auto found = std::ranges::find(texel_formats, number, numbering);
    return number == 0 || found == texel_formats.end() ? nullptr : &*found;
}

/// A float with no sign, five bits of exponent and so many of mantissa.
float small_float(std::uint32_t bits, int mantissa_bits) {
    const std::uint32_t one = 1U << mantissa_bits;
    const std::uint32_t mantissa = bits % one;
    const auto exponent = static_cast<int>(bits / one % 32);
    if (exponent == 31) return mantissa == 0 ? HUGE_VALF : std::numeric_limits<float>::quiet_NaN();
    return std::ldexp(static_cast<float>(exponent > 0 ? one + mantissa : mantissa),
                      std::max(exponent, 1) - 15 - mantissa_bits);
}

float component_of(std::string_view texel, Kind kind, std::size_t c) {
    const auto word = [&] { return number_at<std::uint32_t>(texel, 0); };
    switch (kind) {
        case Kind::float32:
            return number_at<float>(texel, 4 * c);
        case Kind::float16: {
            const auto bits = number_at<std::uint16_t>(texel, 2 * c);
            return (bits >= 0x8000 ? -1.0F : 1.0F) * small_float(bits, 10);
        }
        case Kind::r11g11b10:
            return small_float(word() >> (11 * c), c < 2 ? 6 : 5);
        case Kind::rgb9e5:
            return std::ldexp(static_cast<float>(word() >> (9 * c) & 511U), static_cast<int>(word() >> 27U) - 24);
        case Kind::unorm16:
            return static_cast<float>(number_at<std::uint16_t>(texel, 2 * c)) / 65535;
        case Kind::rgb10a2:
            return static_cast<float>(word() >> (10 * c) & 1023U) / (c < 3 ? 1023.0F : 3.0F);
        default:
            return static_cast<float>(number_at<std::uint8_t>(texel, kind == Kind::bgra8 && c < 3 ? 2 - c : c)) / 255;
    }
}

/// OpenImageIO decodes the BC formats, if they are given to it as a DDS file of one image. It knows BC1 to BC3
/// only by their older names, DXT1, DXT3 and DXT5, and no format by its number for sRGB. Signed BC4 and BC5 are the
/// unsigned ones, once 128 is added to the two ends that open each channel's eight bytes.
void decode_blocks(std::string_view bytes, const GpuTexture& texture, std::array<float, 4>* texels) {
    const auto width = static_cast<std::uint32_t>(texture.width);
    const auto height = static_cast<std::uint32_t>(texture.height);
    std::array<std::uint32_t, 37> header = {0x20534444, 124, 0x1007, height, width};
    header[19] = 32;
    header[20] = 4;
    const std::uint32_t dxgi = texture.format.dxgi;
    const bool is_older = dxgi <= 78;
    const std::string code = is_older ? fmt::format("DXT{}", 1 + (dxgi - 70) / 3 * 2) : "DX10";
    header[21] = number_at<std::uint32_t>(code, 0);
    header[27] = 0x1000;
    const bool is_signed = dxgi == 81 || dxgi == 84;
    header[32] = dxgi == 99 || is_signed ? dxgi - 1 : dxgi;
    header[33] = 3;
    header[35] = 1;
    std::string file =
        std::string(reinterpret_cast<const char*>(header.data()), is_older ? 128 : sizeof(header)).append(bytes);
    for (std::size_t i = sizeof(header); is_signed && i < file.size(); ++i) {
        if ((i - sizeof(header)) % 8 < 2) file[i] = static_cast<char>(file[i] ^ 0x80);
    }
    ImageSource source(file, "its compressed texels", "dds");
    std::vector<ImageSource::Wanted> wanted;
    for (int c = 0; c < std::min(source.parts[0].nchannels, texture.format.channels); ++c)
        wanted.push_back({c, &(*texels)[c], 4});
    source.read(0, wanted);
    for (std::size_t i = 0; is_signed && i < std::size_t{width} * height; ++i) {
        for (int c = 0; c < texture.format.channels; ++c)
            texels[i][c] = std::max((255 * texels[i][c] - 128) / 127, -1.0F);
    }
}

}  // namespace

bool TexelFormat::holds_floats() const { return kind <= Kind::rgb9e5 || dxgi == 95 || dxgi == 96; }

std::string TexelFormat::precision() const {
    if (kind == Kind::blocks) return "blocks";
    return kind <= Kind::rgb9e5 ? std::array{"half", "", "r11g11b10", "rgb9e5"}.at(static_cast<std::size_t>(kind)) : "";
}

/// Each format of blocks follows its typeless one.
const TexelFormat* format_of_dxgi(std::uint32_t number) {
    constexpr std::array typeless_blocks = {70U, 73U, 76U, 79U, 82U, 94U, 97U};
    return format_with(&TexelFormat::dxgi, std::ranges::count(typeless_blocks, number) > 0 ? number + 1 : number);
}

const TexelFormat* format_of_vulkan(std::uint32_t number) { return format_with(&TexelFormat::vulkan, number); }

void GpuTexture::set_size(std::uint32_t columns, std::uint32_t rows, std::uint32_t face_count) {
    constexpr std::uint32_t longest_side = 1U << 15U;
    if (columns == 0 || rows == 0 || (face_count != 1 && (face_count != 6 || columns != rows)))
        throw Error(fmt::format("it is damaged: it has {} faces of {} × {}", face_count, columns, rows));
    if (std::max(columns, rows) > longest_side || std::uint64_t{columns} * rows * face_count > most_texels)
        throw Error(fmt::format("it is too large, at {} × {}", columns, rows));
    width = static_cast<int>(columns);
    height = static_cast<int>(rows);
    faces = static_cast<int>(face_count);
}

void GpuTexture::add_face(std::string_view bytes) {
    const std::size_t first = texels.size();
    const std::size_t count = static_cast<std::size_t>(width) * height;
    texels.resize(first + count, {0, 0, 0, 1});
    if (format.kind == Kind::blocks) return decode_blocks(bytes, *this, &texels[first]);
    for (std::size_t i = 0; i < count; ++i) {
        for (int c = 0; c < format.channels; ++c)
            texels[first + i][c] = component_of(bytes.substr(i * format.bytes, format.bytes), format.kind, c);
    }
}

}  // namespace airlight
