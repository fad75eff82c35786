#include <map>

#include <fmt/format.h>
#include <zlib.h>
#include <zstd.h>

#include "files/binary.hpp"
#include "image/reading/texel_formats.hpp"

/// The offsets and numbers are those of Khronos's KTX 2.0 and Data Format specifications.
namespace airlight {
namespace {

std::uint32_t ktx_word(std::string_view bytes, std::size_t offset) { return number_at<std::uint32_t>(bytes, offset); }

/// The largest mip, which must be of this size.
std::string first_level(std::string_view bytes, std::uint64_t size) {
    enum Scheme : std::uint8_t { none, basis, zstandard, zlib };
    constexpr std::uint64_t most_compression = 1U << 15U;
    const std::string_view stored =
        bytes_at(bytes, number_at<std::uint64_t>(bytes, 80), number_at<std::uint64_t>(bytes, 88));
    const std::uint32_t scheme = ktx_word(bytes, 44);
    if (scheme == none) return std::string(bytes_at(stored, 0, size));
    if (scheme != zstandard && scheme != zlib)
        throw Error(fmt::format("its supercompression scheme, number {}, is not supported", scheme));
    if (size / most_compression > stored.size() || size >> 32U != 0) throw Error("it is damaged, or too large");
    std::string level(size, 0);
    auto length = static_cast<uLongf>(size);
    const bool whole = scheme == zstandard ? ZSTD_decompress(level.data(), size, stored.data(), stored.size()) == size
                                           : uncompress(reinterpret_cast<Bytef*>(level.data()), &length,
                                                        reinterpret_cast<const Bytef*>(stored.data()),
                                                        static_cast<uLong>(stored.size())) == Z_OK &&
                                                 length == size;
    if (!whole) throw Error("it is damaged: its texels cannot be decompressed");
    return level;
}

std::map<std::string_view, std::string_view> key_values(std::string_view bytes) {
    std::map<std::string_view, std::string_view> pairs;
    std::string_view rest = bytes_at(bytes, ktx_word(bytes, 56), ktx_word(bytes, 60));
    while (rest.size() >= 4) {
        const std::string_view pair = bytes_at(rest, 4, ktx_word(rest, 0));
        const std::size_t end = std::min(pair.find('\0'), pair.size());
        const std::string_view value = pair.substr(std::min(end + 1, pair.size()));
        pairs[pair.substr(0, end)] = value.substr(0, value.find('\0'));
        rest.remove_prefix(std::min(4 + (pair.size() + 3) / 4 * 4, rest.size()));
    }
    return pairs;
}

std::string colour_space_in(std::string_view bytes, bool floats) {
    constexpr std::uint8_t linear_transfer = 1;
    constexpr std::uint8_t srgb_transfer = 2;
    if (ktx_word(bytes, 52) == 0) return "";
    const std::string_view descriptor = bytes_at(bytes, ktx_word(bytes, 48), 16);
    const auto primaries = number_at<std::uint8_t>(descriptor, 13);
    const auto transfer = number_at<std::uint8_t>(descriptor, 14);
    const std::map<int, std::string> names = {{0, "rec709"}, {1, "rec709"}, {4, "rec2020"}, {5, "ciexyzd65"},
                                              {6, "ap0"},    {7, "ap1"},    {10, "p3d65"},  {11, "adobergb"}};
    if (transfer > srgb_transfer || !names.contains(primaries))
        return fmt::format("primaries {} with transfer function {}", primaries, transfer);
    return (floats || transfer == linear_transfer ? "lin_" : "srgb_") + names.at(primaries);
}

void swizzle(GpuTexture& texture, std::string_view letters) {
    constexpr std::string_view sources = "rgba01";
    if (letters.size() != 4 || letters.find_first_not_of(sources) != std::string_view::npos) return;
    for (std::array<float, 4>& texel : texture.texels) {
        const std::array<float, 6> values = {texel[0], texel[1], texel[2], texel[3], 0, 1};
        for (std::size_t c = 0; c < 4; ++c) texel[c] = values.at(sources.find(letters[c]));
    }
    texture.format.channels = 4;
}

}  // namespace

GpuTexture read_ktx2_texture(std::string_view bytes) {
    if (bytes_at(bytes, 5, 2) != "20") throw Error("it is KTX 1, which is not supported. Save it as KTX2");
    const std::uint32_t number = ktx_word(bytes, 12);
    if (number == 0) throw Error("its texels are in Basis Universal's form, which is not supported");
    const TexelFormat* format = format_of_vulkan(number);
    if (format == nullptr) throw Error(fmt::format("its texels are in VkFormat {}, which is not supported", number));
    GpuTexture texture{*format};
    texture.set_size(ktx_word(bytes, 20), std::max(ktx_word(bytes, 24), 1U), ktx_word(bytes, 36));
    if (ktx_word(bytes, 28) > 1) throw Error("it is a 3D texture, and not a picture");
    const std::uint32_t images = std::clamp(ktx_word(bytes, 32), 1U, 1U << 16U);
    if (images > 1) texture.warnings.push_back(fmt::format("only the first of its {} images is read", images));

    const std::uint64_t face_bytes = format->image_bytes(texture.width, texture.height);
    const std::string level = first_level(bytes, face_bytes * texture.faces * images);
    for (int face = 0; face < texture.faces; ++face) texture.add_face(bytes_at(level, face * face_bytes, face_bytes));

    auto pairs = key_values(bytes);
    swizzle(texture, pairs["KTXswizzle"]);
    const std::string_view way = texture.faces == 1 ? pairs["KTXorientation"].substr(0, 2) : "";
    texture.orientation = way == "ld" ? 2 : (way == "lu" ? 3 : (way == "ru" ? 4 : 1));
    texture.colour_space = colour_space_in(bytes, format->holds_floats());
    return texture;
}

}  // namespace airlight
