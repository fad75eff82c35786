#pragma once

#include <algorithm>
#include <string>

#include <assimp/DefaultIOSystem.h>
#include <assimp/MemoryIOWrapper.h>

#include "files/text_file.hpp"
#include "geometry/mesh_files/mtl.hpp"
#include "geometry/mesh_files/truncation.hpp"

namespace airlight {

/// How Assimp reaches files. It gets text as plain UTF-8, however that was saved. Of an OBJ's library it gets only the
/// names, since it fails on some statements and drops others in silence.
class AssimpAccess final : public Assimp::IOSystem {
public:
    bool Exists(const char* file) const override { return disk_.Exists(file); }
    char getOsSeparator() const override { return disk_.getOsSeparator(); }
    void Close(Assimp::IOStream* stream) override { disk_.Close(stream); }

    Assimp::IOStream* Open(const char* file, const char* mode) override {
        const std::string tidy(trim(file));  // Assimp takes a library's name to the end of its line
        const std::string format = extension_of(tidy);
        if (format == ".mtl") return open_library(tidy);
        if (format == ".bin" || format == ".glb" || !needs_decoding(file)) return disk_.Open(file, mode);
        return stream_of(read_text(file));
    }

    std::vector<MtlMaterial> materials;
    std::string missing_library;

private:
    static Assimp::IOStream* stream_of(const std::string& text) {
        auto* bytes = new std::uint8_t[text.size()];
        std::copy(text.begin(), text.end(), bytes);
        return new Assimp::MemoryIOStream(bytes, text.size(), true);
    }

    /// If a library is missing, Assimp tries one that is named after the OBJ.
    Assimp::IOStream* open_library(const std::string& file) {
        const bool has_any = !read_start(file, 1).empty();
        missing_library = has_any ? "" : (missing_library.empty() ? file : missing_library);
        if (!has_any) return nullptr;
        std::string names = "# only the names\n";
        for (const MtlMaterial& material : read_mtl(file)) {
            names += "newmtl " + material.name + "\n";
            materials.push_back(material);
        }
        return stream_of(names);
    }

    Assimp::DefaultIOSystem disk_;
};

}  // namespace airlight
