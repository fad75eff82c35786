#include "image/base64.hpp"

#include <array>

#include <OpenImageIO/strutil.h>

namespace airlight {

std::string to_base64(std::string_view bytes) { return OIIO::Strutil::base64_encode({bytes.data(), bytes.size()}); }

std::string from_base64(std::string_view text) {
    constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::array<int, 256> values{};
    for (std::size_t i = 0; i < digits.size(); ++i) values.at(digits[i]) = static_cast<int>(i) + 1;
    std::string bytes;
    unsigned held = 0;
    unsigned bits = 0;
    for (const unsigned char c : text) {
        if (values[c] == 0) continue;
        held = (held << 6U | (values[c] - 1)) & 0xFFFFU;
        bits += 6;
        if (bits >= 8) bytes += static_cast<char>(held >> (bits -= 8));
    }
    return bytes;
}

}  // namespace airlight
