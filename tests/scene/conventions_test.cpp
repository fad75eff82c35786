#include "airlight/rays.hpp"
#include "airlight/scene.hpp"
#include "scene/provenance.hpp"
#include "support/catch.hpp"

namespace airlight::test {
namespace {

Scene scene_of(const std::string& text, const std::vector<std::string>& overrides = {}) {
    return parse_scene(text, overrides, "scene.toml");
}

}  // namespace

TEST_CASE("one place and one direction are the same in every engine's axes", "[scene]") {
    // 10 m east, 20 m north and 50 m up. The sun is 3 up and 4 north, and the camera looks east.
    const auto [axes, position, sun, east] = GENERATE(
        table<std::string, std::string, std::string, std::string>({{"z_up", "10, 20, 50", "0, 4, 3", "1, 0, 0"},
                                                                   {"y_up", "10, 50, -20", "0, 3, -4", "1, 0, 0"},
                                                                   {"unity", "10, 50, 20", "0, 3, 4", "1, 0, 0"},
                                                                   {"unreal", "20, 10, 50", "4, 0, 3", "0, 1, 0"}}));
    const Scene scene = scene_of("axes = '" + axes + "'\nsun.direction = [" + sun + "]\ncamera = { position_m = [" +
                                 position + "], forward = [" + east + "] }");
    CHECK(scene.camera.position_m == std::array{10.0, 20.0, 50.0});
    CHECK(scene.sun.elevation_deg == Approx(36.8699));
    CHECK(scene.sun.azimuth_deg == 0);
    CHECK(scene.camera.azimuth_deg == 90);
    CHECK(scene.camera.elevation_deg == 0);
    CHECK(scene_of(to_toml(scene)).camera.position_m == scene.camera.position_m);

    Scene plain = scene;
    plain.axes = Axes::z_up;
    CHECK_FALSE(physical_difference(header_for(scene, "reference"), header_for(plain, "reference")));
}

TEST_CASE("a camera's up and its vertical angle are those of its rays", "[scene]") {
    const CameraRays rays =
        camera_rays(scene_of("axes = 'y_up'\ncamera = { forward = [0, 0, -2], up = [1, 0, -5], vertical_fov_deg = 90, "
                             "resolution = [5, 3] }"));
    // The middle of the top row is two thirds of the way to the edge, whose tangent is 1.
    const std::array top = rays.directions.at(2);
    CHECK(top[0] / -top[2] == Approx(2.0 / 3));
    CHECK(top[1] == Approx(0).margin(1e-12));
    CHECK(rays.directions.at(9)[1] / -rays.directions.at(9)[2] == Approx(-4.0 / 3));
}

TEST_CASE("a coefficient for each metre is the very number that it is for each km", "[scene]") {
    const std::string air = "[[atmosphere.constituent]]\n";
    CHECK(to_toml(scene_of(air + "scattering_per_m = [5.8e-6, 13.5e-6, 33.1e-6]")) ==
          to_toml(scene_of(air + "scattering_per_km = [5.8e-3, 13.5e-3, 33.1e-3]")));
    CHECK(scene_of("", {"atmosphere.constituent.aerosol.scattering_per_m=21e-6"})
              .atmosphere.constituents[1]
              .scattering_per_km.value == 0.021);
}

TEST_CASE("an override wins over the file, whichever way each gives the sun", "[scene]") {
    CHECK(scene_of("sun.direction = [1, 0, 1]", {"sun.elevation_deg=5"}).sun.elevation_deg == 5);
    CHECK(scene_of("sun.direction = [1, 0, 1]", {"sun.elevation_deg=5"}).sun.azimuth_deg == 90);
    CHECK(scene_of("sun.elevation_deg = 5", {"sun.direction=[1, 0, 1]"}).sun.elevation_deg == Approx(45));
}

TEST_CASE("vectors that give no direction, and a value that is given twice, are refused", "[scene]") {
    CHECK_THROWS_WITH(scene_of("sun.direction = [0, 0, 0]"), has("sun.direction") && has("zero"));
    CHECK_THROWS_WITH(scene_of("camera = { forward = [0, 0, 1], up = [0, 0, -3] }"), has("along forward"));
    CHECK_THROWS_WITH(scene_of("sun = { direction = [0, 0, 1], elevation_deg = 3 }"), has("elevation_deg"));
    CHECK_THROWS_WITH(scene_of("camera = { fov_deg = 50, vertical_fov_deg = 30 }"), has("fov_deg"));
}

}  // namespace airlight::test
