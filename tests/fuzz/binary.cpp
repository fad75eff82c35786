#include "fuzz/target.hpp"
#include "geometry/mesh_files/truncation.hpp"
#include "image/texture_file.hpp"
#include "scene/named_files.hpp"
#include "tracer/film/checkpoint.hpp"

/// A baked table, a checkpoint, or the files that a mesh names and the check that it is whole, by how the file opens.
void airlight::test::parse(const std::string& bytes, const Folder& folder) {
    if (bytes.starts_with("DDS")) {
        read_dds(folder.write("table.dds", bytes));
    } else if (bytes.starts_with("air")) {
        Exposure exposure{Film(4, 3, 3)};
        work_in_checkpoint(folder.write("sky.checkpoint", bytes));
        load_checkpoint(folder / "sky.checkpoint", {}, exposure);
    } else {
        for (const char* name : {"mesh.gltf", "mesh.mtl", "mesh.obj"}) contents_hash(folder.write(name, bytes));
        check_not_cut_short(folder.write(bytes.starts_with("ply") ? "mesh.ply" : "mesh.obj", bytes));
    }
}
