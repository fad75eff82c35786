#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace airlight {

/// The names of the uniforms, textures, buffers and varyings that a shader's code reads. A block is named by its type.
/// HLSL's global variables, which are uniforms in a block of their own, are named one by one.
std::vector<std::string> inputs_read_by(std::span<const std::uint32_t> spirv);

}  // namespace airlight
