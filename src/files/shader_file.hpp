#pragma once

#include <filesystem>

#include "files/text_file.hpp"

/// What a file's ending says of its language.
namespace airlight {

inline bool is_hlsl_file(const std::filesystem::path& file) {
    const std::string ending = lower_case(file.extension().string());
    return ending == ".hlsl" || ending == ".hlsli" || ending == ".fx" || ending == ".cginc" || ending == ".ush";
}

inline bool is_shader_file(const std::filesystem::path& file) {
    const std::string ending = lower_case(file.extension().string());
    return is_hlsl_file(file) || ending == ".glsl" || ending == ".frag" || ending == ".fs" || ending == ".fsh";
}

}  // namespace airlight
