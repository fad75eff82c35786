#include "files/text_file.hpp"

#include <algorithm>
#include <charconv>
#include <fstream>
#include <optional>
#include <system_error>
#include <vector>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/encodings.hpp"
#include "files/system.hpp"

namespace airlight {
namespace {

constexpr std::size_t max_text_bytes = std::size_t{32} << 20U;

/// Windows-1252 can read nearly any bytes, so it would garble a file that is UTF-8 but for a stray byte, or that is in
/// a code page for another script. In the first some pair is a UTF-8 letter. The second has whole words beyond ASCII.
bool may_be_western(std::string_view bytes) {
    int run = 0;
    for (std::size_t i = 0; i < bytes.size(); ++i) {
        const auto byte = static_cast<unsigned char>(bytes[i]);
        run = byte >= 0x80 ? run + 1 : 0;
        if (run >= 4 || (run > 1 && byte < 0xC0 && (bytes[i - 1] == '\xC2' || bytes[i - 1] == '\xC3'))) return false;
    }
    return true;
}

std::optional<std::string> decode(const std::string& bytes) {
    // With no mark, UTF-16 shows in the zero half of the ASCII character that opens any file of ours.
    if (bytes.starts_with("\xFF\xFE") || (bytes.size() > 1 && bytes[1] == 0))
        return from_utf16(bytes, std::endian::little);
    if (bytes.starts_with("\xFE\xFF") || (bytes.size() > 1 && bytes[0] == 0))
        return from_utf16(bytes, std::endian::big);
    if (is_utf8(bytes)) return bytes;
    return may_be_western(bytes) ? from_windows_1252(bytes) : std::nullopt;
}

}  // namespace

void check_readable(const std::filesystem::path& file) {
    if (const std::error_code fault = access_fault(file, Access::read))
        throw Error(fmt::format("cannot read {}: {}", file.string(), fault.message()));
    if (std::filesystem::is_directory(file)) throw Error(fmt::format("cannot read {}: it is a folder", file.string()));
}

std::string read_bytes(const std::filesystem::path& file, std::size_t most) {
    check_readable(file);
    std::ifstream stream(file, std::ios::binary);
    std::string bytes;
    std::error_code unsized;
    if (const std::uintmax_t size = std::filesystem::file_size(file, unsized); !unsized && size <= most)
        bytes.reserve(size);
    std::vector<char> block(std::size_t{1} << 16U);
    while (stream.read(block.data(), std::ssize(block)) || stream.gcount() > 0) {
        bytes.append(block.data(), stream.gcount());
        if (bytes.size() > most) {
            throw Error(fmt::format("{}: this kind of file may hold {} MB at most", file.string(), most >> 20U));
        }
    }
    if (!stream.eof()) throw Error(fmt::format("cannot read {}", file.string()));
    return bytes;
}

std::string read_text(const std::filesystem::path& file) {
    const std::optional<std::string> decoded = decode(read_bytes(file, max_text_bytes));
    if (!decoded || decoded->find('\0') != std::string::npos) {
        throw Error(
            fmt::format("{}: this is not text in UTF-8, UTF-16 or Windows-1252, or it mixes them. Save it as UTF-8",
                        file.string()));
    }
    constexpr std::string_view mark = "\xEF\xBB\xBF";
    std::string_view rest = *decoded;
    while (rest.starts_with(mark)) rest.remove_prefix(mark.size());

    std::string text;
    for (std::size_t i = 0; i < rest.size(); ++i) {
        if (rest.substr(i, 2) != "\r\n") text += rest[i] == '\r' ? '\n' : rest[i];
    }
    return text;
}

std::string read_start(const std::filesystem::path& file, std::size_t count) {
    std::string bytes(count, 0);
    bytes.resize(std::ifstream(file, std::ios::binary).read(bytes.data(), std::ssize(bytes)).gcount());
    return bytes;
}

std::string extension_of(const std::filesystem::path& file) { return lower_case(file.extension().string()); }

std::string first_line(std::string_view text) { return std::string(text.substr(0, text.find('\n'))); }

std::string lower_case(std::string_view text) {
    std::string result(text);
    std::transform(result.begin(), result.end(), result.begin(),
                   [](char c) { return c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c; });
    return result;
}

std::string_view trim(std::string_view text) {
    for (std::size_t before = 0; before != text.size();) {
        before = text.size();
        for (const std::string_view blank : {" ", "\t", "\xC2\xA0"}) {
            if (text.starts_with(blank)) text.remove_prefix(blank.size());
            if (text.ends_with(blank)) text.remove_suffix(blank.size());
        }
    }
    return text;
}

std::string_view next_word(std::string_view& text) {
    const auto is_blank = [](char c) { return c == ' ' || (c >= '\t' && c <= '\r'); };
    const auto begin = std::find_if_not(text.begin(), text.end(), is_blank);
    const auto end = std::find_if(begin, text.end(), is_blank);
    text = {end, text.end()};
    return {begin, end};
}

std::optional<double> to_number(std::string_view text) {
    const auto parsed = [](std::string_view digits) {
        double value = 0;
        const auto [end, fault] = std::from_chars(digits.data(), digits.data() + digits.size(), value);
        return fault == std::errc() && end == digits.data() + digits.size() ? std::optional(value) : std::nullopt;
    };
    if (const std::optional<double> plain = parsed(text)) return plain;
    constexpr std::string_view minus_sign = "\xE2\x88\x92";
    std::string tidy(text.substr(text.starts_with('+') ? 1 : 0));
    if (tidy.starts_with(minus_sign)) tidy.replace(0, minus_sign.size(), 1, '-');
    for (char& c : tidy) c = c == ',' ? '.' : (c == 'D' ? 'e' : c);
    return parsed(tidy);
}

}  // namespace airlight
