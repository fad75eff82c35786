#include <map>

#include <fmt/format.h>

#include "files/binary.hpp"
#include "image/reading/texel_formats.hpp"

/// The offsets are those of Microsoft's DDS_HEADER and DDS_HEADER_DXT10, counted from the start of the file.
namespace airlight {
namespace {

std::uint32_t dds_word(std::string_view bytes, std::size_t offset) { return number_at<std::uint32_t>(bytes, offset); }

bool is_dx10(std::string_view bytes) { return bytes_at(bytes, 84, 4) == "DX10"; }

/// Direct3D 9 names a format by a number or by four letters.
std::uint32_t dxgi_number(std::string_view bytes) {
    constexpr std::uint32_t has_code = 4;
    if (is_dx10(bytes)) return dds_word(bytes, 128);
    const std::map<std::uint32_t, std::uint32_t> older = {
        {36, 11},  {111, 54}, {112, 34},        {113, 10},        {114, 41},
        {115, 16}, {116, 2},  {0x31545844, 71}, {0x33545844, 74}, {0x35545844, 77}};
    const auto found = older.find(dds_word(bytes, 84));
    return (dds_word(bytes, 80) & has_code) != 0 && found != older.end() ? found->second : 0;
}

}  // namespace

bool has_known_dds_format(std::string_view bytes) {
    return bytes.size() < 128 || is_dx10(bytes) || dxgi_number(bytes) != 0;
}

GpuTexture read_dds_texture(std::string_view bytes) {
    constexpr std::uint32_t is_cube = 0x200;
    constexpr std::uint32_t all_faces = 0xFC00;
    constexpr std::uint32_t is_volume = 0x200000;
    constexpr std::uint32_t dx10_cube = 4;
    const TexelFormat* format = format_of_dxgi(dxgi_number(bytes));
    if (format == nullptr)
        throw Error(fmt::format("its texels are in DXGI format {}, which is not supported", dxgi_number(bytes)));
    GpuTexture texture{*format};
    const bool dx10 = is_dx10(bytes);
    const std::uint32_t caps = dds_word(bytes, 112);
    const bool cube = dx10 ? (dds_word(bytes, 136) & dx10_cube) != 0 : (caps & is_cube) != 0;
    if (cube && !dx10 && (caps & all_faces) != all_faces) throw Error("it is a cube map that lacks some faces");
    texture.set_size(dds_word(bytes, 16), dds_word(bytes, 12), cube ? 6 : 1);
    if ((caps & is_volume) != 0 && dds_word(bytes, 24) > 1) throw Error("it is a 3D texture, and not a picture");
    if (dx10 && dds_word(bytes, 140) > 1)
        texture.warnings.push_back(fmt::format("only the first of its {} images is read", dds_word(bytes, 140)));
    if (format->dxgi == 1 || format->dxgi == 9)
        texture.warnings.emplace_back("its typeless texels are taken as floats");

    std::uint64_t with_mips = 0;  // each face has its own mips after it
    for (std::uint32_t mip = 0; mip < std::clamp(dds_word(bytes, 28), 1U, 16U); ++mip)
        with_mips += format->image_bytes(std::max(texture.width >> mip, 1), std::max(texture.height >> mip, 1));
    for (int face = 0; face < texture.faces; ++face) {
        texture.add_face(
            bytes_at(bytes, (dx10 ? 148 : 128) + face * with_mips, format->image_bytes(texture.width, texture.height)));
    }
    return texture;
}

}  // namespace airlight
