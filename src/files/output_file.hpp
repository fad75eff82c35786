#pragma once

#include <filesystem>
#include <span>
#include <string_view>

namespace airlight {

/// Throws an Error that says why, unless write_whole could write this file. It changes nothing, so call it before any
/// long work.
void check_writable(const std::filesystem::path& file);

/// Makes a folder and those above it, unless it exists.
void make_folder(const std::filesystem::path& folder);

/// Writes beside the file and then renames, so that a failure leaves any earlier file as it was.
void write_whole(const std::filesystem::path& file, std::string_view bytes);
void write_parts(const std::filesystem::path& file, std::span<const std::string_view> parts);

}  // namespace airlight
