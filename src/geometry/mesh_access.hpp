#pragma once

#include <algorithm>
#include <fstream>
#include <string>

#include <assimp/DefaultIOSystem.h>
#include <assimp/MemoryIOWrapper.h>

#include "files/text_file.hpp"

namespace airlight {

/// Whether a file is text that Assimp cannot take as it is: with a byte-order mark, or a PLY whose lines end in CR
/// alone.
inline bool needs_decoding(const std::filesystem::path& file) {
    std::string start(16, 0);
    std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
    return start[0] == '\xef' || start[0] == '\xff' || start[0] == '\xfe' || start == "ply\rformat ascii";
}

/// How Assimp reaches files. It gets text as plain UTF-8, however that was saved, and a library of materials that it
/// cannot open, or that is empty, is noted, since it would pass over that in silence.
class MeshAccess final : public Assimp::DefaultIOSystem {
public:
    Assimp::IOStream* Open(const char* file, const char* mode) override {
        const std::string format = lower_case(std::filesystem::path(file).extension().string());
        if (format == ".mtl") {
            const bool has_any = std::ifstream(file).peek() != EOF;
            missing_materials = has_any ? "" : (missing_materials.empty() ? file : missing_materials);
        }
        if (format == ".bin" || format == ".glb" || !needs_decoding(file)) return DefaultIOSystem::Open(file, mode);
        const std::string text = read_text(file);
        auto* bytes = new std::uint8_t[text.size()];
        std::copy(text.begin(), text.end(), bytes);
        return new Assimp::MemoryIOStream(bytes, text.size(), true);
    }

    std::string missing_materials;
};

}  // namespace airlight
