#include "scene/named_files.hpp"

#include <chrono>
#include <thread>

#include "scene/provenance.hpp"
#include "support/catch.hpp"
#include "support/folder.hpp"
#include "support/rendering.hpp"

namespace airlight::test {
namespace {

using Files = std::vector<std::pair<std::string, std::string>>;

/// The mesh is the first file.
Metadata header_after_writing(const Folder& folder, const Files& files) {
    for (const auto& [name, bytes] : files) folder.write(name, bytes);
    return header_for(parse_scene("[[mesh]]\nfile = '" + files[0].first + "'", {}, folder / "a.toml"), "reference");
}

}  // namespace

TEST_CASE("a change in any file that a mesh leads to is a change of physics, and a move is not", "[scene]") {
    using namespace std::string_literals;
    const Files files = GENERATE(
        Files{{"a.gltf", R"({"buffers":[{"uri":"b%201.bin"}],"images":[{"uri":"data:,"},{"uri" : "caf\u00e9.png"}]})"},
              {"b 1.bin", "1"},
              {"café.png", "2"}},
        Files{{"a.GLB", "glTF\2\0\0\0JSON{\"images\":[{\"uri\":\"b.png\"}]}"s}, {"b.png", "1"}},
        Files{{"a.obj", "mtllib my things.mtl\r\nv 0 0 0\r\n"},
              {"my things.mtl", "newmtl a\r\nmap_Kd -s 2 2 1 old wall.png\r\n\tMAP_KE C:\\work\\glow.png"},
              {"old wall.png", "1"},
              {"glow.png", "2"}},
        Files{{"a.obj", "mtllib renamed.mtl\n"}, {"a.mtl", "newmtl a"}},
        Files{{"a.obj", "\xff\xfem\0t\0l\0l\0i\0b\0 \0b\0.\0m\0t\0l\0"s}, {"b.mtl", "newmtl a"}},
        Files{{"a.ply", "ply\ncomment TextureFile b.png\nend_header\n"}, {"b.png", "1"}});
    const Metadata before = header_after_writing(Folder(), files);
    const Folder folder;
    folder.write("other.png", "3");
    CHECK(!physical_difference(before, header_after_writing(folder, files)));
    for (std::size_t i = 0; i < files.size(); ++i) {
        CAPTURE(files[i].first);
        Files changed = files;
        changed[i].second += "  ";
        CHECK(physical_difference(before, header_after_writing(folder, changed)));
    }
}

TEST_CASE("a file that is rewritten with its size and its date kept has another hash", "[scene][slow]") {
    const Folder folder;
    const auto file = folder.write("a.png", "1");
    const auto date = last_write_time(file);
    std::this_thread::sleep_for(std::chrono::seconds(GENERATE(0, 3)));  // only an older file's hash is remembered
    const std::string before = contents_hash(file);
    CHECK(contents_hash(file) == before);
    last_write_time(folder.write("a.png", "2"), date);
    CHECK(contents_hash(file) != before);
}

TEST_CASE("the GPU reads a mesh again when its materials change", "[scene][slow]") {
    const Folder folder;
    const auto mesh = folder.write("a.obj", "mtllib b.mtl\nusemtl a\nv -1 -1 1\nv 1 -1 1\nv 0 1 1\nf 1 2 3\n");
    const Scene scene = rgb_scene({"sun.irradiance=0", "camera.resolution=[1,1]", "camera.fov_deg=1",
                                   "camera.position_m=[0,0,2]", "camera.elevation_deg=-90"},
                                  {}, "[[mesh]]\nup = 'z'\nfile = '" + mesh.string() + "'");
    for (const int glow : {1, 2}) {
        folder.write("b.mtl", "newmtl a\nKd 0 0 0\nKe 0 " + std::to_string(glow) + " 0\n");
        CHECK(draw(scene, Method::realtime, 0).radiance[1] == near(glow, 1e-3));
    }
}

}  // namespace airlight::test
