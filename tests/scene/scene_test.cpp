#include "airlight/scene.hpp"

#include "files/text_file.hpp"
#include "scene/camera.hpp"
#include "support/catch.hpp"
#include "support/folder.hpp"

namespace airlight::test {

TEST_CASE("an empty file is Earth on a clear day", "[scene]") {
    const Scene scene = parse_scene("");
    CHECK(scene.planet.radius_km == 6360);
    CHECK(scene.atmosphere.constituents.size() == 3);
    CHECK(scene.spectrum.mode == Channels::Mode::spectral);
    CHECK_FALSE(scene.render.max_order);
}

TEST_CASE("a preset gives defaults, and the file's own keys win", "[scene]") {
    CHECK(parse_scene("atmosphere.preset = 'unreal'").atmosphere.height_km == 60);
    CHECK(parse_scene("atmosphere.preset = 'unreal'").planet.albedo.value == 0.402);
    CHECK(parse_scene("atmosphere.preset = 'mars'\nplanet.radius_km = 5").planet.radius_km == 5);
    CHECK(parse_scene("[[atmosphere.constituent]]").atmosphere.constituents.size() == 1);
    CHECK(parse_scene("", {"atmosphere.preset=none"}).atmosphere.constituents.empty());
}

TEST_CASE("overrides take TOML values and bare words, and reach into lists", "[scene]") {
    const Scene scene =
        parse_scene("[[probe]]", {"sun.elevation_deg=-4", "realtime.quality=low", "probe[0].name=a b",
                                  "camera.resolution=[3, 2]", "atmosphere.constituent.aerosol.phase.g=.5"});
    CHECK(scene.sun.elevation_deg == -4);
    CHECK(scene.realtime.sky_view_size == std::array{96, 50});
    CHECK(scene.probes[0].name == "a b");
    CHECK(scene.camera.resolution == std::array{3, 2});
    CHECK(scene.atmosphere.constituents[1].phase.g == 0.5);
}

TEST_CASE("a mistake in a scene is named with its line", "[scene]") {
    const auto mistake = GENERATE(table<std::string, std::string>({
        {"[sun]\nelevaton_deg = 1", "elevation_deg"},
        {"\n[camra]", "camera"},
        {"[sun]\nelevation_deg = 91", "out of range"},
        {"[sun]\nelevation_deg = nan", "finite"},
        {"[planet]\nalbedo = [0.1, inf, 0.1]", "finite"},
        {"[planet]\nalbedo = [0.1, 0.1]", "[r, g, b]"},
        {"[sun]\nelevation_deg = 'high'", "must be a number"},
        {"[camera]\nprojection = 'fisheey'", "fisheye"},
        {"[camera]\nresolution = [1.5, 2]", "whole number"},
        {"[camera]\nfov_deg = 180", "under 180"},
        {"[sun]\nelevation_deg = = 3", "not valid TOML"},
        {"\nformat_version = 2", "newer"},
        {"[[atmosphere.constituent]]\nphase = { type = 'legendre', coefficients = [1, 3] }", "negative"},
        {"[[atmosphere.constituent]]\ndensity = { type = 'table', file = 'gone.csv' }", "gone.csv"},
    }));
    CHECK_THROWS_WITH(parse_scene(std::get<0>(mistake), {}, "sky.toml"),
                      has("sky.toml:2") && has(std::get<1>(mistake)));
}

TEST_CASE("a mistake in an override names the override", "[scene]") {
    CHECK_THROWS_WITH(parse_scene("", {"sun.elevation=3"}), has("--set sun.elevation=3") && has("elevation_deg"));
    CHECK_THROWS_WITH(parse_scene("", {"sun.elevation_deg"}), has("KEY=VALUE"));
}

TEST_CASE("a scene written out needs no other file, and reads back the same", "[scene]") {
    const Folder folder;
    folder.write("haze.csv", "km,density\n2,0\n0,1\n");
    const Scene scene = load_scene(folder.write("sky.toml", R"(
        sun.irradiance = { wavelengths_nm = [400, 700], values = [1, 2], scale = 0.1 }
        [[atmosphere.constituent]]
        name = "a \"quoted\" name\n"
        density = { type = "table", file = "haze.csv" }
        phase = { type = "table", angles_deg = [0, 180], values = [2, 1] }
        [[probe]])"));
    const Scene again = parse_scene(to_toml(scene));
    CHECK(again.atmosphere.constituents[0].density.table.y == std::vector<double>{1, 0});
    CHECK(again.atmosphere.constituents[0].name == "a \"quoted\" name\n");
    CHECK(to_toml(again) == to_toml(scene));
    CHECK(scene_hash(again) != scene_hash(parse_scene(to_toml(scene), {"sun.azimuth_deg=90.0000001"})));
}

TEST_CASE("the shipped scenes load, and the key reference is the one in the docs", "[scene]") {
    for (const auto& entry : std::filesystem::directory_iterator(AIRLIGHT_SOURCE "/scenes")) {
        if (entry.path().extension() == ".toml") CHECK_NOTHROW(checked(load_scene(entry.path())));
    }
    INFO("run: build/airlight keys > docs/reference/scene-keys.md");
    CHECK((read_text(AIRLIGHT_SOURCE "/docs/reference/scene-keys.md") == scene_key_reference()));
}

TEST_CASE("each projection sends its edges where the manual says", "[scene]") {
    const auto ray = [](const std::string& keys, double x, double y) {
        return View(parse_scene("[camera]\nresolution = [200, 100]\nazimuth_deg = 0\n" + keys).camera).ray(x, y);
    };
    const auto points = [](const Ray& found, const Vec3& direction) {
        return length(found.direction - normalize(direction)) < 1e-12;
    };
    CHECK(points(ray("elevation_deg = 0\nfov_deg = 90", 200, 0), {1, 1, 0.5}));
    CHECK(points(ray("elevation_deg = 0\nfov_deg = 90\nroll_deg = 90", 200, 50), {0, 1, -1}));
    CHECK(points(ray("projection = 'equirectangular'", 150, 25), {1, 0, 1}));
    CHECK(points(ray("projection = 'fisheye'", 125, 50), {1, 0, 1}));
    const Ray parallel = ray("projection = 'orthographic'\nelevation_deg = 0\nwidth_m = 10", 200, 0);
    CHECK(points(parallel, {0, 1, 0}));
    CHECK(length(parallel.origin - Vec3{5, 0, 4.5}) < 1e-12);
}

}  // namespace airlight::test
