#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

#include "geometry/mesh_files/mesh_builder.hpp"

/// The parts of the glTF reader. It is written here because the libraries that distributions carry drop compression,
/// sparse accessors or extensions without a word. A value of the wrong type throws the JSON library's own exception.
namespace airlight::gltf {

using Json = nlohmann::json;

/// A member of an object, or an empty object if it has none.
const Json& member(const Json& object, const char* name);
const Json& extension(const Json& object, const char* name);

[[noreturn]] void damaged(const std::string& why);

/// The JSON of a file, and the bytes that it leads to.
class Document {
public:
    explicit Document(const std::filesystem::path& file);

    /// Such as item("nodes", 3).
    const Json& item(const char* list, const Json& index) const;

    std::string_view buffer_view(const Json& index);
    Bitmap image(const Json& index);

    /// The first so many components of each of an accessor's elements, side by side.
    std::vector<float> floats(const Json& accessor, std::size_t components);
    std::vector<std::uint32_t> indices(const Json& accessor);

    Json root;

private:
    std::string fetch(const std::string& uri) const;
    std::string_view buffer(const Json& index);
    template <class T>
    std::vector<T> elements(const Json& accessor, std::size_t components);

    std::filesystem::path folder_;
    std::string bytes_;
    std::string_view binary_chunk_;
    std::map<std::size_t, std::string> buffers_;
    std::map<std::size_t, std::string> decoded_views_;
};

/// What a normalised integer of an accessor is divided by, or 1.
double normaliser_of(const Json& accessor);

/// EXT_meshopt_compression. `how` is the extension's object.
std::string decode_meshopt(std::string_view bytes, const Json& how);

/// KHR_draco_mesh_compression.
struct DracoMesh {
    std::vector<std::uint32_t> indices;
    std::map<std::string, std::vector<float>> attributes;  ///< With four components for each vertex
};
DracoMesh decode_draco(Document& document, const Json& primitive);

FileMaterial material_of(Document& document, const Json& index);

/// Whether it is honoured, or is one of the materials' that are named in a warning where they are used.
bool is_known_extension(const std::string& name);

}  // namespace airlight::gltf
