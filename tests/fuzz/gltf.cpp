#include "geometry/mesh_files/gltf.hpp"
#include "fuzz/target.hpp"

void airlight::test::parse(const std::string& bytes, const Folder& folder) {
    const Mesh mesh{.file = folder.write("a.gltf", bytes), .unit_m = 1};
    Model model;
    MeshBuilder builder(mesh, model);
    if (read_gltf(mesh.file, builder)) builder.finish();
}
