#include "geometry/model.hpp"

#include "airlight/image.hpp"
#include "support/catch.hpp"
#include "support/folder.hpp"
#include "support/mesh_files.hpp"

namespace airlight::test {
namespace {

constexpr const char* triangle_obj = "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n";

Model model_of(const Folder& folder, const std::string& keys) {
    return load_model(parse_scene("[[mesh]]\n" + keys, {}, folder / "a.toml"));
}

void check_bounds(const Box& box, const Vec3& low, const Vec3& high) {
    CAPTURE(box.low.x, box.low.y, box.low.z, box.high.x, box.high.y, box.high.z);
    CHECK(length(box.low - low) + length(box.high - high) < 1e-4);
}

std::string with_lone_returns(std::string text) {
    std::replace(text.begin(), text.end(), '\n', '\r');
    return text;
}

}  // namespace

TEST_CASE("a triangle reads the same from OBJ and PLY, however they were saved", "[geometry]") {
    using namespace std::string_literals;
    const auto file =
        GENERATE(std::pair("a.obj", std::string(triangle_obj)),
                 std::pair("A.OBJ", "\xef\xbb\xbfv 0 0 0\r\nv 1 0 0\r\nv 0 1 0\r\nf 1 2 3"s),
                 std::pair("a.ply", with_lone_returns(triangle_ply("ascii"))),
                 std::pair("a.ply", triangle_ply("ascii")), std::pair("a.ply", triangle_ply("binary_little_endian")));
    const Folder folder;
    folder.write(file.first, file.second);
    const Model model = model_of(folder, fmt::format("file = '{}'\nup = 'z'\nunit_m = 0.01", file.first));
    CHECK(model.parts.at(0).triangles.size() == 1);
    check_bounds(model.bounds, {}, {0.01, 0.01, 0});
}

TEST_CASE("a glTF file keeps its node transforms, its material and its texture", "[geometry]") {
    const Folder folder;
    write_png({1, 1, {255, 0, 188}}, folder / "a.png");
    folder.write("a.glb", triangle_glb(1, folder.read("a.png")));
    const Model model = model_of(folder, "file = 'a.glb'");
    check_bounds(model.bounds, {10, -30, 20}, {12, -30, 22});
    const TexturedMaterial& material = model.materials.at(0);
    CHECK(material.factors.albedo.rgb == std::array{0.5, 0.25, 1.0});
    CHECK(material.factors.emission.rgb == std::array{0.0, 0.0, 1.0});
    CHECK((material.factors.opacity == 0.75 && material.factors.metallic == 0.5 && material.factors.roughness == 0.25));
    CHECK(model.textures.at(material.texture).at(0.3, 0.3)[2] == near(0.5029, 1e-3));  // sRGB 188
}

TEST_CASE("instances are placed within their mesh's own placement", "[geometry]") {
    const Model model = model_of(Folder(), R"(type = "box"
        position_m = [100, 0, 0]
        azimuth_deg = 90
        instance = [{ position_m = [0, 10, 0] }, { position_m = [0, 20, 0], scale = 4 }])");
    CHECK(model.parts.size() == 1);
    check_bounds(model.bounds, {109.5, -2, 0}, {122, 2, 4});
}

TEST_CASE("a heightmap has north at its top, and bends with the planet", "[geometry]") {
    const Folder folder;
    write_png({2, 2, {255, 255, 255, 0, 0, 0, 0, 0, 0, 0, 0, 0}}, folder / "a.png");
    const Part part = model_of(folder, "type = 'heightmap'\nfile = 'a.png'\nsize_m = [2000, 2000, 50]").parts.at(0);
    const Point3 top =
        *std::max_element(part.positions.begin(), part.positions.end(), [](auto a, auto b) { return a[2] < b[2]; });
    CHECK((top[0] == -1000 && top[1] == 1000));
    CHECK(top[2] == near(50 - 2e6 / (2 * 6360e3), 1e-6));
}

TEST_CASE("terrain stays within its height, meets the ground, and follows its seed", "[geometry]") {
    const auto terrain = [](int seed) {
        return model_of(Folder(), fmt::format("type = 'terrain'\nresolution = 32\nseed = {}", seed));
    };
    const Model model = terrain(1);
    CHECK((model.bounds.high.z > 400 && model.bounds.high.z <= 1000));
    CHECK(model.parts[0].positions.front()[2] < 0);
    CHECK((terrain(1).parts[0].positions == model.parts[0].positions));
    CHECK((terrain(2).parts[0].positions != model.parts[0].positions));
}

TEST_CASE("a mesh that is no use is refused by name", "[geometry]") {
    const auto cut = [](const std::string& bytes, std::size_t lost) { return bytes.substr(0, bytes.size() - lost); };
    const std::vector<std::array<std::string, 3>> files = {
        {"a.obj", "", "empty"},
        {"a.obj", "# only a comment, and no triangle\n", "triangles"},
        {"a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\n", "triangles"},
        {"a.obj", cut(triangle_obj, 3), "cut short"},
        {"a.obj", "v 0 0 0\nv 1 0 0\nf 1 2 3\n", "damaged"},
        {"a.obj", "v 0 0 0\nv nan 0 0\nv 0 1 0\nf 1 2 3\n", "not finite"},
        {"a.obj", std::string("mtllib gone.mtl\nusemtl a\n") + triangle_obj, "gone.mtl"},
        {"a.obj", std::string("mtllib empty.mtl\nusemtl a\n") + triangle_obj, "empty.mtl"},
        {"a.obj", std::string("mtllib here.mtl\nusemtl a\n") + triangle_obj, "gone.png"},
        {"a.ply", cut(triangle_ply("ascii"), 3), "cut short"},
        {"a.ply", cut(triangle_ply("binary_little_endian"), 2), "cut short"},
        {"a.ply", triangle_ply("binary_little_endian", INFINITY), "not finite"},
        {"a.glb", cut(triangle_glb(), 30), "damaged"},
        {"a.glb", triangle_glb(NAN), "not finite"},
        {"a.blend", "anything", ".glb"}};
    for (const auto& [name, bytes, cause] : files) {
        const Folder folder;
        folder.write(name, bytes);
        folder.write("here.mtl", "newmtl a\nmap_Kd gone.png\n");
        folder.write("empty.mtl", "");
        CAPTURE(name, cause);
        CHECK_THROWS_WITH(model_of(folder, "file = '" + name + "'"), has(name) && has(cause));
    }
    CHECK_THROWS_WITH(model_of(Folder(), "file = 'gone.glb'"), has("gone.glb"));
    CHECK_THROWS_WITH(model_of(Folder(), "type = 'box'\nmaterial.texture = 'gone.png'"), has("gone.png"));
}

}  // namespace airlight::test
