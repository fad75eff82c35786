#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>

namespace airlight {

/// Throws an Error that says why, unless the file exists and can be read.
void check_readable(const std::filesystem::path& file);

std::string read_bytes(const std::filesystem::path& file, std::size_t most = SIZE_MAX);

/// The text of a file as UTF-8 with \n line ends, from UTF-8, UTF-16 or Windows-1252, with or without a byte-order
/// mark.
std::string read_text(const std::filesystem::path& file);

std::string lower_case(std::string_view text);

/// Without the spaces, tabs and no-break spaces at either end.
std::string_view trim(std::string_view text);

}  // namespace airlight
