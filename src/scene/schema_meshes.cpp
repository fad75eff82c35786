#include "files/text_file.hpp"
#include "scene/limits.hpp"
#include "scene/schema.hpp"

namespace airlight {
namespace {

void declare_placement(Keys& keys, Placement& placement) {
    keys.vector({"position_m", "Where its origin goes."}, placement.position_m, {0, 0, 0}, position_range_m);
    keys.number({"azimuth_deg", "Turns its northward axis clockwise."}, placement.azimuth_deg, 0, turn_range);
    keys.number({"elevation_deg", "Raises that axis."}, placement.elevation_deg, 0, turn_range);
    keys.number({"roll_deg", "Turns it clockwise about that axis, looking along it."}, placement.roll_deg, 0,
                turn_range);
    keys.number({"scale", "Multiplies its size."}, placement.scale, 1, {1e-9, 1e9});
}

void declare_material(Keys& keys, Material& material, bool from_file) {
    using Type = Material::Type;
    keys.choice({"type", "`file` keeps the file's own. `ggx` is glTF's metallic-roughness model.",
                 "file for a file; else diffuse"},
                material.type, {"file", "diffuse", "ggx"}, from_file ? Type::file : Type::diffuse);
    keys.require(from_file || material.type != Type::file, "type", "can be file only for a mesh from a file");
    keys.when(material.type != Type::file, "type is diffuse or ggx", [&] {
        keys.file({"texture", "Multiplies the albedo, and its alpha the opacity."}, material.texture);
        keys.spectrum({"albedo", "The reflectance. For a metal, at normal incidence.", "0.3; 1 with a texture"},
                      material.albedo, constant_spectrum(material.texture.empty() ? 0.3 : 1), unit_range);
        keys.spectrum({"emission", "Radiance."}, material.emission, constant_spectrum(0), light_range);
        keys.number({"opacity", "The share of light that does not pass straight through."}, material.opacity, 1,
                    unit_range);
    });
    keys.when(material.type == Type::ggx, "type is ggx", [&] {
        keys.number({"roughness", "GGX's α is its square."}, material.roughness, 0.5, {0.03, 1});
        keys.number({"metallic", "1 is a metal, and 0 is diffuse under a clear coat."}, material.metallic, 0,
                    unit_range);
    });
}

void declare_shape(Keys& keys, Mesh& mesh) {
    using Type = Mesh::Type;
    const bool land = mesh.type == Type::heightmap || mesh.type == Type::terrain;
    keys.when(mesh.type == Type::file || mesh.type == Type::heightmap, "type is file or heightmap", [&] {
        keys.file({"file", "glTF, OBJ or PLY. Or an image with north at its top, whose first channel is height."},
                  mesh.file);
        keys.require(!mesh.file.empty(), "file", "must be given");
    });
    keys.when(mesh.type == Type::file, "type is file", [&] {
        const bool ply = lower_case(mesh.file.extension().string()) == ".ply";
        keys.choice({"up", "The file's upward axis. Where it is y, its −z is north.", "y; z for PLY"}, mesh.up,
                    {"y", "z"}, ply ? Mesh::Up::z : Mesh::Up::y);
        keys.number({"unit_m", "The length of the file's unit."}, mesh.unit_m, 1, {1e-9, 1e9});
    });
    keys.when(mesh.type != Type::file, "type is not file", [&] {
        keys.extents(
            {"size_m", "About its origin, and up from it. A sheet has no height. A heightmap's 1 is the full height.",
             "[1, 1, 1]; terrain and heightmap [10000, 10000, 1000]"},
            mesh.size_m, {land ? 1e4 : 1, land ? 1e4 : 1, land ? 1e3 : 1}, {0, 1e9});
        keys.require(mesh.size_m[0] > 0 && mesh.size_m[1] > 0, "size_m", "must be above 0 along both level axes");
    });
    keys.when(mesh.type == Type::terrain, "type is terrain", [&] {
        keys.integer({"resolution", "Cells along each side, of two triangles each."}, mesh.resolution, 256, {2, 4096});
        keys.number({"feature_m", "The distance from one main ridge to the next."}, mesh.feature_m, 4000, {1e-3, 1e9});
        keys.integer({"seed", "Picks the landscape."}, mesh.seed, 0, {0, 1e9});
    });
}

}  // namespace

void declare_mesh(Keys& keys, Mesh& mesh) {
    keys.choice({"type", "`terrain` is procedural ridges. It and `heightmap` bend with the planet."}, mesh.type,
                {"file", "heightmap", "terrain", "box", "sheet"});
    keys.text({"name", "Lets `--set` pick it out."}, mesh.name, "");
    declare_shape(keys, mesh);
    declare_placement(keys, mesh.placement);
    keys.table({"material", "Of the whole mesh."},
               [&] { declare_material(keys, mesh.material, mesh.type == Mesh::Type::file); });
    keys.list({"instance", "If any are listed, the mesh is drawn at each, and its own placement moves them all."},
              mesh.instances, most_listed,
              [&](Placement& placement, std::size_t) { declare_placement(keys, placement); });
}

}  // namespace airlight
