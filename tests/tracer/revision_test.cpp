#include <fmt/format.h>

#include "airlight/merge.hpp"
#include "scene/provenance.hpp"
#include "support/catch.hpp"
#include "support/folder.hpp"
#include "support/night.hpp"
#include "tracer/revisions.hpp"

namespace airlight::test {
namespace {

/// Whether a reference from before any revision still serves.
bool stays_current(const Scene& scene) {
    return !physical_difference(header_for(scene, "reference"), reference_header(scene));
}

std::string sheet_of_roughness(double roughness) {
    return fmt::format("mesh = [{{ type = 'sheet', material = {{ type = 'ggx', roughness = {} }} }}]", roughness);
}

}  // namespace

TEST_CASE("a revision of the physics outdates only the references that it concerns", "[tracer]") {
    CHECK(stays_current(rgb_scene()));
    CHECK_FALSE(stays_current(rgb_scene({"render.refraction=true"})));
    CHECK(stays_current(night(sheet_of_roughness(0.5))));
    CHECK_FALSE(stays_current(night(sheet_of_roughness(0.1))));

    const std::string fog = "fog = { shape = 'round', extinction_per_km = 1 }";
    CHECK(stays_current(night(fog)));
    CHECK_FALSE(stays_current(night(fog, {}, {"camera.position_m=[0, 0, -12720002]"})));

    const std::string level = "mesh = [{ file = 'level.glb', material.type = 'diffuse' }]";
    const Folder folder;
    folder.write("level.glb", "");
    CHECK(stays_current(parse_scene(level, {"axes=y_up"}, folder / "a.toml")));
    CHECK_FALSE(stays_current(parse_scene(level, {"axes=unreal"}, folder / "a.toml")));
    Scene in_unity = parse_scene(level, {"axes=unreal"}, folder / "a.toml");
    const Metadata in_unreal = reference_header(in_unity);
    in_unity.axes = Axes::unity;
    CHECK(physical_difference(in_unreal, reference_header(in_unity)));
}

TEST_CASE("a mesh file's own materials say whether its glints were missed", "[tracer]") {
    const Folder folder;
    folder.write("a.obj", "mtllib a.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 0 1\nf 1 2 3\n");
    const double roughness = GENERATE(0.1, 0.6);
    folder.write("a.mtl", fmt::format("newmtl m\nKd 1 1 1\nPm 1\nPr {}\n", roughness));
    CHECK(stays_current(parse_scene("mesh = [{ file = 'a.obj' }]", {}, folder / "a.toml")) == (roughness > 0.5));
}

TEST_CASE("an image from before a revision is no reference, and is neither resumed nor merged", "[tracer]") {
    const Scene scene = night(sheet_of_roughness(0.1), {}, {"camera.resolution=[2, 2]"});
    const Image now = draw(scene, Method::fast, 2);
    Image before = draw(scene, Method::fast, 2, 1);
    CHECK_NOTHROW(check_is_reference(before, scene));
    before.metadata.erase("revisions");
    CHECK_THROWS_WITH(check_is_reference(before, scene), has("glints"));
    Merger merger;
    merger.add(now, "now");
    CHECK_THROWS_WITH(merger.add(before, "before"), has("glints"));

    const Folder folder;
    write_exr(before, folder / "a.exr");
    CHECK_THROWS_WITH(
        ReferenceRenderer(scene).render({.spp = 4, .seed = 1}, {.resume = true, .image = folder / "a.exr"}),
        has("glints"));
}

}  // namespace airlight::test
