#include <algorithm>

#include "airlight/error.hpp"
#include "clouds/cloud_field.hpp"
#include "files/text_file.hpp"
#include "support/catch.hpp"
#include "support/clouds.hpp"
#include "support/program.hpp"

namespace airlight::test {
namespace {

bool is_built_in([[maybe_unused]] const std::string& name) {
#ifdef AIRLIGHT_NANOVDB
    return true;
#else
    return !name.ends_with(".nvdb");
#endif
}

CloudField field_of(const Overrides& keys) { return CloudField(parse_scene("", keys).clouds); }

/// Of the columns from one x to another.
double share_covered(const Voxels& voxels, int from, int to) {
    Voxels tops({voxels.size[0], voxels.size[1], 1});
    voxels.for_each([&](int x, int y, int z) { tops.at(x, y, 0) += x >= from && x < to ? voxels.at(x, y, z) : 0; });
    const auto covered = std::count_if(tops.values.begin(), tops.values.end(), [](float sum) { return sum > 0; });
    return static_cast<double>(covered) / ((to - from) * voxels.size[1]);
}

}  // namespace

TEST_CASE("coverage is the share of the ground under cloud", "[clouds]") {
    const double coverage = GENERATE(0.0, 0.3, 1.0);
    const CloudField field = field_of(small_cumulus() + Overrides{"clouds.coverage=" + std::to_string(coverage)});
    CHECK(share_covered(field.voxels, 0, 96) == Approx(coverage).margin(1e-3));
}

TEST_CASE("a weather map clears the sky where it is black, and a profile where it is 0", "[clouds]") {
    const Folder folder;
    const auto map = folder.write("map.pgm", "P2 8 1 255\n0 0 0 0 255 255 255 255\n");
    const CloudField field = field_of(small_cumulus() + Overrides{"clouds.coverage=1", "clouds.profile=[1,1,0,0]",
                                                                  "clouds.weather_map=" + map.string()});
    CHECK(share_covered(field.voxels, 6, 42) == 0);
    CHECK(share_covered(field.voxels, 54, 90) == 1);
    CHECK(field.density(0.75, 0.5, 0.1) > 0);
    CHECK(field.density(0.75, 0.5, 0.8) == 0);
}

TEST_CASE("a grid's voxels keep their places, in either format and with either axis up", "[clouds]") {
    const std::string name = GENERATE("ramp.vdb", "mirrored.vdb", "ramp.nvdb", "ramp-fp16.nvdb");
    const Overrides keys = {"clouds.shape=grid", "clouds.file=" + grid_file(name), "clouds.thickness_km=1"};
    if (!is_built_in(name)) {
        CHECK_THROWS_WITH(field_of(keys), has("built without"));
        return;
    }
    const CloudField field = field_of(keys);  // 1 + x + 10 y + 100 z, in 4 × 3 × 2 voxels
    CHECK(field.width_m == std::array{2000.0, 1500.0});
    CHECK(field.density(0.5, 0.5, 0.5) == near(1 + 1.5 + 10 + 50, 1e-3));
    CHECK(field.density(1, 0, 1) == near(104, 1e-3));
    CHECK(field.density(1.01, 0.5, 0.5) == 0);

    const CloudField lying = field_of(keys + Overrides{"clouds.up=y", "clouds.width_km=8", "clouds.repeat=tiled"});
    CHECK(lying.width_m == std::array{8000.0, 4000.0});
    CHECK(lying.density(3.125, 0.25, 1) == near(121, 1e-3));
}

TEST_CASE("a grid that its transform turns keeps its mass and its bearing", "[clouds]") {
    // 40 × 10 × 2 voxels of 1 km, with the long side toward (0.8, 0.6).
    const CloudField field = field_of({"clouds.shape=grid", "clouds.file=" + grid_file("slanting.vdb")});
    CHECK(field.width_m[0] == near(38000, 1e-9));
    CHECK(field.width_m[1] == near(32000, 1e-9));
    CHECK(field.means({1, 1, 1}).values[0] * 38 * 32 == near(400, 0.005));
    CHECK(field.density(0.5 + 12.0 / 38, 0.5 + 9.0 / 32, 0.5) == near(1, 1e-6));
    CHECK(field.density(0.5 + 12.0 / 38, 0.5 - 9.0 / 32, 0.5) == 0);
}

TEST_CASE("a grid from a later OpenVDB is read without a word from the library", "[clouds]") {
    const Folder folder;
    std::string later = read_bytes(grid_file("ramp.vdb"));
    ++later[8];  // the version of its format
    folder.write("later.vdb", later);
    folder.write("sky.toml", "clouds = { shape = 'grid', file = 'later.vdb' }\natmosphere.preset = 'none'\n[[probe]]");
    const Run run = run_airlight(folder, "probe sky.toml --spp 2");
    CHECK(run.status == 0);
    CHECK_THAT(run.out + run.err, !has("VDB"));
}

TEST_CASE("a grid may hold other numbers than floats, and a solver's undershoot is raised with a warning", "[clouds]") {
    const auto field = [](const std::string& name) {
        return field_of({"clouds.shape=grid", "clouds.file=" + grid_file(name)});
    };
    CHECK(field("flags.vdb").density(0.5, 0.5, 0.5) == 1);
    CHECK(field("ramp.vdb").warnings.empty());
    const CloudField raised = field("undershoot.vdb");
    CHECK(raised.voxels.at(1, 1, 0) == 0);
    CHECK_THAT(raised.warnings.at(0), has("1 of its voxels"));
}

TEST_CASE("a grid that cannot be used exits 2 and names the cause", "[clouds]") {
    const Folder folder;
    const std::string vdb = read_bytes(grid_file("ramp.vdb"));
    const std::string nvdb = read_bytes(grid_file("ramp.nvdb"));
    std::string flipped = nvdb;
    flipped[flipped.size() / 2] ^= 0x55;
    std::string newer = nvdb;
    newer[11] ^= 0x40;  // the top of its major version
    const std::vector<std::pair<std::string, std::string>> cases = {
        {folder.write("newer.nvdb", newer).string(), "this airlight reads"},
        {"nowhere.vdb", "No such file"},
        {grid_file("negative.vdb"), "voxel (-2, 6, -2) is negative: -0.5"},
        {grid_file("infinite.vdb"), "is not finite"},
        {grid_file("endless.vdb"), "clouds.repeat"},
        {grid_file("empty.vdb"), "no active voxel"},
        {grid_file("long-chunk.nvdb"), "sizes disagree"},
        {grid_file("wrong-type.nvdb"), "another type"},
        {grid_file("ramp.vdb") + " --set clouds.grid_name=smoke", "density"},
        {folder.write("text.vdb", "hello").string(), "neither an OpenVDB nor a NanoVDB"},
        {folder.write("flipped.nvdb", flipped).string(), "damaged"}};
    folder.write("sky.toml", "clouds.shape = 'grid'\natmosphere.preset = 'none'\n[[probe]]");
    for (const auto& [file, cause] : cases) {
        const Run run = run_airlight(folder, "probe sky.toml --spp 2 --set clouds.file=" + file);
        CHECK(run.status == 2);
        CHECK_THAT(run.err, has(is_built_in(file) ? cause : "built without"));
    }
    for (const std::string& whole : {vdb, nvdb}) {
        for (std::size_t size = 9; size < whole.size(); size += whole.size() / 23) {
            const auto file = folder.write("short", whole.substr(0, size));
            CAPTURE(size);
            CHECK_THROWS_AS(field_of({"clouds.shape=grid", "clouds.file=" + file.string()}), Error);
        }
    }
}

TEST_CASE("a sequence moves the camera, the sun and the clouds' time", "[clouds]") {
    const Scene scene = scene_at_frame(parse_scene(R"(
        clouds.time_s = 5
        motion = { frames_per_s = 10, camera_m_per_s = [1, 2, 3], camera_deg_per_s = [1, 200], sun_deg_per_s = [-4, 0] })"),
                                       20);
    CHECK(scene.camera.position_m == std::array{2.0, 4.0, 8.0});
    CHECK(scene.camera.azimuth_deg == 130);
    CHECK(scene.sun.elevation_deg == 2);
    CHECK(scene.clouds.time_s == 7);

    const Folder folder;
    folder.write("sky.toml", "atmosphere.preset = 'none'\ncamera.resolution = [2, 2]\nmotion.sun_deg_per_s = [30, 0]");
    REQUIRE(run_airlight(folder, "render sky.toml --spp 2 --frames 3 -o 'f##.exr' -o last.exr").status == 0);
    CHECK(load_scene(folder / "f02.exr").sun.elevation_deg == near(11, 1e-12));
    CHECK(load_scene(folder / "last.exr").sun.elevation_deg == near(12, 1e-12));
}

}  // namespace airlight::test
