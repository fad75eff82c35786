#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "airlight/scene.hpp"
#include "geometry/colour_map.hpp"
#include "math/box.hpp"
#include "math/transform.hpp"

/// A scene's meshes as plain data, which both renderers start from. Lengths are in metres.
namespace airlight {

using Point3 = std::array<float, 3>;

inline Vec3 to_vec3(const Point3& p) { return {p[0], p[1], p[2]}; }
inline Point3 to_point3(const Vec3& v) {
    return {static_cast<float>(v.x), static_cast<float>(v.y), static_cast<float>(v.z)};
}

inline constexpr int no_texture = -1;

/// A material, with its textures as places in the model's list.
struct TexturedMaterial {
    Material factors;  ///< Which the textures multiply
    int texture = no_texture;
    int emission_texture = no_texture;
};

/// Triangles of one material. Each list of attributes is empty, or has an entry for every position.
struct Part {
    std::vector<Point3> positions;
    std::vector<Point3> normals;
    std::vector<std::array<float, 2>> uvs;           ///< From the bottom left corner of a texture
    std::vector<std::array<float, 2>> emission_uvs;  ///< If the texture of emission does not share those
    std::vector<Point3> colours;                     ///< Linear. They multiply the albedo
    std::vector<std::array<std::uint32_t, 3>> triangles;
    std::size_t material = 0;
    Box bounds;
    /// If it is a heightmap, the number of vertices in each row. Rows of vertices run from the north. Cells run from
    /// the south-west, and each has its south-east triangle and then its north-west one.
    std::uint32_t grid_columns = 0;
};

struct Instance {
    std::size_t part = 0;
    Transform to_world;
};

struct Model {
    std::vector<Part> parts;
    std::vector<Instance> instances;
    std::vector<TexturedMaterial> materials;
    std::vector<ColourMap> textures;
    Box bounds;
    std::vector<std::string> warnings;  ///< What the files hold that is left out

    Box bounds_of(const Instance& instance) const;
    bool is_opaque(const TexturedMaterial& material) const;
    bool is_opaque() const;
};

/// Reads or makes every mesh. Throws an Error that names any file that is no use.
Model load_model(const Scene& scene);

}  // namespace airlight
