#include "files/encodings.hpp"

#include <array>

namespace airlight {
namespace {

bool is_surrogate(char32_t code) { return code >= 0xD800 && code < 0xE000; }

unsigned following_bytes(char32_t code) { return code < 0x80 ? 0 : (code < 0x800 ? 1 : (code < 0x10000 ? 2 : 3)); }

void append_utf8(std::string& text, char32_t code) {
    constexpr std::array<unsigned, 4> leads = {0, 0xC0, 0xE0, 0xF0};
    unsigned left = following_bytes(code);
    text += static_cast<char>(leads.at(left) | code >> (6 * left));
    while (left-- > 0) text += static_cast<char>(0x80U | (code >> (6 * left) & 0x3FU));
}

}  // namespace

std::optional<char32_t> take_character(std::string_view& text) {
    const std::string_view start = text;
    text.remove_prefix(1);
    const auto lead = static_cast<unsigned char>(start[0]);
    const unsigned length = std::countl_one(lead);
    if (length == 0) return lead;
    if (length == 1 || length > 4 || length > start.size()) return std::nullopt;
    char32_t code = lead & (0x7FU >> length);
    for (const unsigned char byte : start.substr(1, length - 1)) {
        if (byte >> 6U != 2) return std::nullopt;
        code = code << 6U | (byte & 0x3FU);
    }
    if (following_bytes(code) != length - 1 || is_surrogate(code) || code > 0x10FFFF) return std::nullopt;
    text = start.substr(length);
    return code;
}

bool is_utf8(std::string_view bytes) {
    while (!bytes.empty()) {
        if (!take_character(bytes)) return false;
    }
    return true;
}

std::optional<std::string> from_utf16(std::string_view bytes, std::endian order) {
    if (bytes.size() % 2 != 0) return std::nullopt;
    const std::size_t high = order == std::endian::little ? 1 : 0;
    const auto unit = [&](std::size_t at) -> char32_t {
        return at < bytes.size() ? 256 * static_cast<unsigned char>(bytes[at + high]) +
                                       static_cast<unsigned char>(bytes[at + 1 - high])
                                 : 0;
    };
    std::string text;
    for (std::size_t at = 0; at < bytes.size(); at += 2) {
        char32_t code = unit(at);
        if (is_surrogate(code)) {
            const char32_t low = unit(at += 2);
            if (code >= 0xDC00 || low < 0xDC00 || !is_surrogate(low)) return std::nullopt;
            code = 0x10000 + ((code - 0xD800) << 10U) + (low - 0xDC00);
        }
        append_utf8(text, code);
    }
    return text;
}

/// It is Latin-1, but for the 32 bytes from 0x80, of which five mean nothing.
std::optional<std::string> from_windows_1252(std::string_view bytes) {
    constexpr std::array<char32_t, 32> own = {0x20ac, 0,      0x201a, 0x192,  0x201e, 0x2026, 0x2020, 0x2021,
                                              0x2c6,  0x2030, 0x160,  0x2039, 0x152,  0,      0x17d,  0,
                                              0,      0x2018, 0x2019, 0x201c, 0x201d, 0x2022, 0x2013, 0x2014,
                                              0x2dc,  0x2122, 0x161,  0x203a, 0x153,  0,      0x17e,  0x178};
    std::string text;
    for (const unsigned char byte : bytes) {
        const char32_t code = byte >= 0x80 && byte < 0xA0 ? own.at(byte - 0x80) : byte;
        if (code == 0 && byte != 0) return std::nullopt;
        append_utf8(text, code);
    }
    return text;
}

}  // namespace airlight
