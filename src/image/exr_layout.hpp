#pragma once

#include <string_view>

/// The names in an EXR that airlight writes.
namespace airlight {

inline constexpr int image_format_version = 1;
inline constexpr std::string_view attribute_prefix = "airlight:";
inline constexpr const char* version_attribute = "airlight:format_version";
inline constexpr const char* reliable_channel = "reliable";
inline constexpr const char* skewness_channel = "reliable.skewness";
inline constexpr const char* samples_channel = "samples.count";

}  // namespace airlight
