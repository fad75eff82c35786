#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace airlight {

/// Throws an Error that says why, unless the file exists and can be read.
void check_readable(const std::filesystem::path& file);

std::string read_bytes(const std::filesystem::path& file, std::size_t most = SIZE_MAX);

/// The text of a file as UTF-8 with \n line ends, from UTF-8, UTF-16 or Windows-1252, with or without a byte-order
/// mark.
std::string read_text(const std::filesystem::path& file);

/// Up to so many bytes from the start of a file.
std::string read_start(const std::filesystem::path& file, std::size_t count);

/// Such as ".exr", in lower case.
std::string extension_of(const std::filesystem::path& file);

std::string first_line(std::string_view text);

std::string lower_case(std::string_view text);

/// Without the spaces, tabs and no-break spaces at either end.
std::string_view trim(std::string_view text);

/// Takes the next run of characters that are not white space from the front of a text. It is empty at the end.
std::string_view next_word(std::string_view& text);

/// The number that is the whole of a text. It may have a plus sign, a decimal comma, or Fortran's D for E.
std::optional<double> to_number(std::string_view text);

}  // namespace airlight
