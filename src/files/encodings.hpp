#pragma once

#include <bit>
#include <optional>
#include <string>
#include <string_view>

/// The encodings in which users' text comes. Each conversion is to UTF-8, and gives nothing if the bytes are not valid.
namespace airlight {

bool is_utf8(std::string_view bytes);
std::optional<std::string> from_utf16(std::string_view bytes, std::endian order);
std::optional<std::string> from_windows_1252(std::string_view bytes);

/// Takes one character from the front of a text. If that is not valid UTF-8, it takes one byte and gives nothing.
std::optional<char32_t> take_character(std::string_view& text);

}  // namespace airlight
