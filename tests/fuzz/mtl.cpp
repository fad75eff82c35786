#include "geometry/mesh_files/mtl.hpp"
#include "fuzz/target.hpp"

void airlight::test::parse(const std::string& bytes, const Folder& folder) {
    for (const MtlMaterial& material : read_mtl(folder.write("a.mtl", bytes))) material.converted();
}
