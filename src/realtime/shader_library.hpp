#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "realtime/gpu/kernel.hpp"

namespace airlight {

/// The SPIR-V of each shader, by its file's name: as built, or from a folder of the user's own.
class ShaderLibrary {
public:
    /// With a folder, compiles its shaders now. Any file that it lacks is airlight's own.
    explicit ShaderLibrary(const std::filesystem::path& folder);

    gpu::Spirv operator[](const std::string& name) const;

    /// Writes every shader as NAME.hlsl or NAME.metal, with its first specialisation constants set. Returns their
    /// names.
    std::vector<std::string> translate(const std::filesystem::path& folder, const std::string& ending,
                                       const gpu::Specialisation& features) const;

private:
    std::map<std::string, std::vector<std::uint32_t>> compiled_;
};

}  // namespace airlight
