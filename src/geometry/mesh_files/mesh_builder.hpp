#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <tuple>
#include <vector>

#include "geometry/model.hpp"

namespace airlight {

using Uvs = std::vector<std::array<float, 2>>;

/// An image as a material uses it.
struct TextureUse {
    std::string image;  ///< Tells it from the file's other images
    std::function<Bitmap()> load;
    int uv_set = 0;
    std::array<double, 6> transform{1, 0, 0, 0, 1, 0};  ///< Two rows, on (u, v, 1) with v running up
    Sampler sampler;

    bool is_mapped_like(const TextureUse& other) const {
        return uv_set == other.uv_set && transform == other.transform;
    }
};

/// A material of any format, in the terms that the renderers have.
struct FileMaterial {
    /// Multiplies a factor by a texture's mean in one channel, and notes if that loses anything.
    void average(double& factor, const Bitmap& map, std::size_t channel, const std::string& quantity);

    std::string name;
    Material material;
    std::optional<TextureUse> colour;
    std::optional<TextureUse> emission;
    std::optional<TextureUse> opacity;  ///< Its alpha, or its grey if it has none, in place of the colour's alpha
    bool uses_alpha = true;
    std::vector<std::string> left_out;  ///< Such as "a normal map"
};

/// A colour as a material holds it. Throws if it is not finite.
Spectrum colour_spectrum(const std::array<double, 3>& rgb, double most);

/// Adds what a reader finds in one file to a model. Each material and texture is added once, and only if it is used.
class MeshBuilder {
public:
    MeshBuilder(const Mesh& mesh, Model& model) : mesh_(mesh), model_(model) {}

    /// False if the scene gives the mesh a material of its own.
    bool keeps_materials() const { return mesh_.material.type == Material::Type::file; }

    /// Returns the part's number, or nothing if it has no triangles. `uv_set` gives a set of coordinates, or none. The
    /// material is null if there is none, and must otherwise stay where it is.
    std::optional<std::size_t> add_part(Part part, const std::function<Uvs(int)>& uv_set, const FileMaterial* material);

    /// The transform is to the file's own axes and unit.
    void place(std::size_t part, const Transform& transform);

    /// `owner` is the name of a material or a node.
    void leave_out(const std::string& what, const std::string& owner = "");

    /// Where the parts go, with z up and in metres. What was left out becomes a warning.
    std::vector<Instance> finish();

private:
    std::size_t add_material(const FileMaterial* source, bool has_colours, bool has_uvs);
    int add_texture(const std::optional<TextureUse>& colour, const std::optional<TextureUse>& opacity, bool uses_alpha);
    Bitmap loaded(const TextureUse& use);

    const Mesh& mesh_;
    Model& model_;
    std::vector<Instance> pieces_;
    std::map<std::tuple<const FileMaterial*, bool, bool>, std::size_t> materials_;
    std::map<std::tuple<std::string, std::string, bool, Sampler>, int> textures_;
    std::map<std::string, std::vector<std::string>> left_out_;
};

}  // namespace airlight
