#include "geometry/mesh_files/mesh_file.hpp"

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/text_file.hpp"
#include "geometry/mesh_files/assimp_mesh.hpp"
#include "geometry/mesh_files/gltf.hpp"

namespace airlight {
namespace {

std::vector<Instance> import_mesh(const Mesh& mesh, Model& model) {
    const std::string format = extension_of(mesh.file);
    const bool is_gltf = format == ".gltf" || format == ".glb";
    if (format.starts_with(".usd")) throw Error("USD is not supported. Export it as glTF");
    if (!is_gltf && format != ".obj" && format != ".ply" && format != ".fbx" && format != ".stl")
        throw Error(
            "its name must end in .gltf, .glb, .obj, .ply, .fbx or .stl. For a grid of heights, set type = "
            "\"heightmap\"");
    const std::string start = read_start(mesh.file, 32);
    if (start.empty()) throw Error("it is empty");
    if (start.starts_with("version https://git-lfs"))
        throw Error("it is only Git LFS's pointer to the file. Run git lfs pull");
    MeshBuilder builder(mesh, model);
    if (!is_gltf || !read_gltf(mesh.file, builder)) read_with_assimp(mesh.file, builder);
    return builder.finish();
}

}  // namespace

std::vector<Instance> read_mesh_file(const Mesh& mesh, Model& model) {
    check_readable(mesh.file);
    try {
        return import_mesh(mesh, model);
    } catch (const Error& error) {
        throw Error(fmt::format("cannot read the mesh {}: {}", mesh.file.string(), first_line(error.what())));
    }
}

}  // namespace airlight
