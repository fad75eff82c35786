#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "image/elevation/elevation_file.hpp"
#include "scene/schema/limits.hpp"
#include "scene/schema/schema.hpp"

namespace airlight {
namespace {

void declare_placement(Keys& keys, Placement& placement, double usual_azimuth_deg = 0,
                       std::string_view azimuth_rule = "") {
    keys.vector({"position_m", "Where its origin goes."}, placement.position_m, {0, 0, 0}, position_range_m);
    keys.number({"azimuth_deg", "Turns its northward axis clockwise.", azimuth_rule}, placement.azimuth_deg,
                usual_azimuth_deg, turn_range);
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

void declare_heightmap(Keys& keys, Mesh& mesh) {
    keys.choice({"values",
                 "Whether its integers run from 0 to 1, or count as they are stored. `auto` takes them as stored in an "
                 "elevation model whose size_m has a height of 1."},
                mesh.values, {"auto", "fractions", "stored"});
    keys.integer({"stride", "Keeps one sample in so many, along each side."}, mesh.stride, 1, {1, 1e6});
    keys.number_list({"no_data", "Values that mark a gap, besides the file's own and the usual ones."}, mesh.no_data,
                     {-1e39, 1e39});
    keys.choice(
        {"sample_type", "Of a raw grid, which has no header."}, mesh.sample_type,
        {"auto", "uint8", "uint16", "int16", "float32", "uint16_big_endian", "int16_big_endian", "float32_big_endian"});
    keys.integer({"columns", "The width of a raw grid. 0 is a square one."}, mesh.columns, 0, {0, 1e9});
}

/// Of a heightmap that is being read. A file that cannot be read is reported when it is drawn.
ElevationFile header_of_heights(const Keys& keys, const Mesh& mesh) {
    try {
        return mesh.type == Mesh::Type::heightmap && keys.has("file") ? open_elevation(mesh) : ElevationFile();
    } catch (const Error&) {
        return {};
    }
}

std::array<double, 3> usual_size(Keys& keys, const Mesh& mesh) {
    if (mesh.type != Mesh::Type::heightmap && mesh.type != Mesh::Type::terrain) return {1, 1, 1};
    if (keys.has("size_m")) return {};  // which is not worth opening the file for
    const ElevationFile file = header_of_heights(keys, mesh);
    keys.require(file.why_no_extent.empty(), "size_m", "must be given for this file, since " + file.why_no_extent);
    if (!file.extent_m) return {1e4, 1e4, 1e3};
    return {(*file.extent_m)[0], (*file.extent_m)[1], file.likely_unit_m};
}

/// Only a GeoTIFF can be turned on its map.
double usual_azimuth(const Keys& keys, const Mesh& mesh) {
    const bool may_turn = extension_of(mesh.file).starts_with(".tif") && !keys.has("azimuth_deg");
    return may_turn ? header_of_heights(keys, mesh).azimuth_deg : 0;
}

/// OBJ has no unit. Unreal's editor writes centimetres, and signs the first line.
double usual_unit(const Keys& keys, const Mesh& mesh) {
    const bool may_be_signed = keys.has("file") && extension_of(mesh.file) == ".obj";
    return may_be_signed && first_line(read_start(mesh.file, 64)).find("UnrealEd") != std::string::npos ? 0.01 : 1;
}

void declare_shape(Keys& keys, Mesh& mesh) {
    using Type = Mesh::Type;
    keys.when(mesh.type == Type::file || mesh.type == Type::heightmap, "type is file or heightmap", [&] {
        keys.file({"file",
                   "glTF, OBJ, PLY, FBX or STL. Or heights with north at their top: an image, a GeoTIFF, or a raw, "
                   "ASCII or SRTM grid."},
                  mesh.file);
        keys.require(!mesh.file.empty(), "file", "must be given");
    });
    keys.when(mesh.type == Type::file, "type is file", [&] {
        const bool has_z_up = extension_of(mesh.file) == ".ply" || extension_of(mesh.file) == ".stl";
        keys.choice(
            {"up", "The file's upward axis. Where it is y, its −z is north, or as the engine of `axes` exports it.",
             "y; z for PLY and STL"},
            mesh.up, {"y", "z"}, has_z_up ? Mesh::Up::z : Mesh::Up::y);
        keys.number({"unit_m", "The length of the file's unit.", "1; 0.01 for an OBJ from Unreal"}, mesh.unit_m,
                    usual_unit(keys, mesh), {1e-9, 1e9});
    });
    keys.when(mesh.type == Type::heightmap, "type is heightmap", [&] { declare_heightmap(keys, mesh); });
    keys.when(mesh.type != Type::file, "type is not file", [&] {
        keys.extents(
            {"size_m", "About its origin, and up from it. A sheet has no height. A heightmap's 1 is the full height.",
             "[1, 1, 1]; terrain and heightmap [10000, 10000, 1000]; an elevation model's own, with a height of 1"},
            mesh.size_m, usual_size(keys, mesh), {0, 1e9});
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
    declare_placement(keys, mesh.placement, usual_azimuth(keys, mesh), "0; a GeoTIFF's own");
    keys.table({"material", "Of the whole mesh."},
               [&] { declare_material(keys, mesh.material, mesh.type == Mesh::Type::file); });
    keys.list({"instance", "If any are listed, the mesh is drawn at each, and its own placement moves them all."},
              mesh.instances, most_listed,
              [&](Placement& placement, std::size_t) { declare_placement(keys, placement); });
}

}  // namespace airlight
