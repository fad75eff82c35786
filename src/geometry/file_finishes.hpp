#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include <assimp/scene.h>

#include "geometry/model.hpp"

namespace airlight {

/// Adds a mesh file's materials and textures to a model, each once, and only if it is used.
class FileFinishes {
public:
    FileFinishes(const aiScene& scene, std::filesystem::path file, bool gltf, Model& model)
        : scene_(scene), file_(std::move(file)), gltf_(gltf), model_(model) {}

    /// Returns the finish's place in the model. `coloured` says that the vertices have colours.
    std::size_t add(unsigned material, bool coloured);

private:
    Finish convert(const aiMaterial& source);
    std::optional<Bitmap> bitmap(const aiMaterial& source, aiTextureType type) const;

    /// Alpha is kept if there is no cutoff, and is otherwise 1 from the cutoff up and 0 below it.
    int add_texture(const aiMaterial& source, aiTextureType type, std::optional<float> cutoff);

    const aiScene& scene_;
    std::filesystem::path file_;
    bool gltf_;
    Model& model_;
    std::map<std::pair<unsigned, bool>, std::size_t> finishes_;
    std::map<std::pair<std::string, std::optional<float>>, int> textures_;
};

}  // namespace airlight
