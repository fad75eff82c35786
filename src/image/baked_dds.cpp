#include <algorithm>
#include <cstdint>
#include <cstring>
#include <vector>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/output_file.hpp"
#include "files/text_file.hpp"
#include "image/texture_file.hpp"

/// Direct3D 9's form of DDS, which more tools read than the later one. Its header is 32 little-endian words.
namespace airlight {
namespace {

using DdsHeader = std::array<std::uint32_t, 32>;
enum DdsWord {
    magic,
    header_size,
    flags,
    height,
    width,
    pitch,
    depth,
    mip_count,
    format_size = 19,
    format_flags,
    four_cc,
    bit_count,
    caps = 27,
    more_caps
};
constexpr std::uint32_t rgba16f = 113;
constexpr std::uint32_t rgba32f = 116;

DdsHeader dds_header(const TextureData& texture) {
    const bool deep = texture.size[2] > 1;
    const bool has_mips = texture.mips > 1;
    DdsHeader words{};
    words[magic] = 0x20534444;  // "DDS "
    words[header_size] = 124;
    words[flags] = 0x100FU | (has_mips ? 0x20000U : 0) | (deep ? 0x800000U : 0);
    words[width] = texture.size[0];
    words[height] = texture.size[1];
    words[depth] = deep ? texture.size[2] : 0;
    words[pitch] = texture.size[0] * texture.texel_bytes();
    words[mip_count] = has_mips ? texture.mips : 0;
    words[format_size] = 32;
    words[format_flags] = 4;
    words[four_cc] = texture.half ? rgba16f : rgba32f;
    words[bit_count] = 8 * texture.texel_bytes();  // not required with a code, but some readers go by it
    words[caps] = 0x1000U | (has_mips ? 0x400000U : 0) | (has_mips || deep || texture.cube ? 8U : 0);
    words[more_caps] = (texture.cube ? 0xFE00U : 0) | (deep ? 0x200000U : 0);
    return words;
}

}  // namespace

/// The file keeps each face's mips together.
void write_dds(const TextureData& texture, const std::filesystem::path& file) {
    const DdsHeader words = dds_header(texture);
    std::vector<std::string_view> parts = {{reinterpret_cast<const char*>(words.data()), sizeof(words)}};
    const int faces = texture.cube ? 6 : 1;
    for (int face = 0; face < faces; ++face) {
        std::size_t first = 0;
        for (int mip = 0; mip < texture.mips; ++mip) {
            const std::size_t bytes =
                texture.texel_bytes() * (texture.size[0] >> mip) * (texture.size[1] >> mip) * texture.size[2];
            parts.push_back(std::string_view(texture.bytes).substr(first + face * bytes, bytes));
            first += faces * bytes;
        }
    }
    write_parts(file, parts);
}

TextureData read_dds(const std::filesystem::path& file) {
    constexpr std::uint32_t longest_side = 1U << 14U;
    const std::string bytes = read_bytes(file, std::size_t{1} << 29U);
    DdsHeader words{};
    std::memcpy(words.data(), bytes.data(), std::min(bytes.size(), sizeof(words)));
    const auto side = [&](DdsWord word) { return static_cast<int>(std::clamp(words[word], 1U, longest_side)); };
    TextureData texture{{side(width), side(height), side(depth)}, words[four_cc] == rgba16f};
    if (words != dds_header(texture) ||
        bytes.size() != sizeof(words) + texture.texel_bytes() * texture.size[0] * texture.size[1] * texture.size[2]) {
        throw Error(fmt::format("cannot read {}: it is damaged, or is not a table that airlight baked", file.string()));
    }
    texture.bytes = bytes.substr(sizeof(words));
    return texture;
}

}  // namespace airlight
