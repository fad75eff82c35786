#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <vector>

namespace airlight {

struct ShaderSource {
    std::filesystem::path file;  ///< Errors name it, and its includes are found from its folder
    std::string text;
};

struct ShaderJob {
    enum class Stage { vertex, fragment, compute };

    ShaderSource source;
    Stage stage{};
    bool hlsl = false;
    /// Finds the file that a source includes by a name, or throws an Error.
    std::function<ShaderSource(const std::string& name, const std::filesystem::path& from)> include;
};

/// The SPIR-V, or else the first error.
struct CompiledShader {
    std::vector<std::uint32_t> code;
    std::filesystem::path file;  ///< Empty if the error has no place
    int line = 0;
    std::string complaint;

    /// As FILE:LINE: COMPLAINT.
    std::string error() const;
};

CompiledShader compile_shader(const ShaderJob& job);

}  // namespace airlight
