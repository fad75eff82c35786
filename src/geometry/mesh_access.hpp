#pragma once

#include <algorithm>
#include <fstream>
#include <string>

#include <assimp/DefaultIOSystem.h>
#include <assimp/MemoryIOWrapper.h>

#include "files/text_file.hpp"

namespace airlight {

/// Whether a file begins with the byte-order mark of UTF-8 or UTF-16.
inline bool has_byte_order_mark(const std::filesystem::path& file) {
    const int first = std::ifstream(file, std::ios::binary).get();
    return first == 0xef || first == 0xff || first == 0xfe;
}

/// How Assimp reaches files. It gets text as plain UTF-8, however that was saved, and a library of materials that it
/// cannot open is noted, since it would pass over that in silence.
class MeshAccess final : public Assimp::DefaultIOSystem {
public:
    Assimp::IOStream* Open(const char* file, const char* mode) override {
        const std::string format = lower_case(std::filesystem::path(file).extension().string());
        if (format == ".mtl")
            missing_materials = Exists(file) ? "" : (missing_materials.empty() ? file : missing_materials);
        if (format == ".bin" || format == ".glb" || !has_byte_order_mark(file))
            return DefaultIOSystem::Open(file, mode);
        const std::string text = read_text(file);
        auto* bytes = new std::uint8_t[text.size()];
        std::copy(text.begin(), text.end(), bytes);
        return new Assimp::MemoryIOStream(bytes, text.size(), true);
    }

    std::string missing_materials;
};

}  // namespace airlight
