#include <fmt/format.h>
#include <fmt/ranges.h>

#include "airlight/import.hpp"
#include "files/text_file.hpp"
#include "scene/camera.hpp"
#include "spectrum/spectrum.hpp"
#include "support/catch.hpp"
#include "support/program.hpp"
#include "support/rendering.hpp"

namespace airlight::test {
namespace {

std::string example_actors() { return read_text(AIRLIGHT_SOURCE "/examples/unreal-actors.txt"); }

std::string actor(const std::string& kind, const std::string& properties = "") {
    return fmt::format(
        "Begin Actor Class=/Script/Engine.{0} Name=A\nBegin Object Class=/Script/Engine.{0}Component Name=\"C\"\n"
        "End Object\nBegin Object Name=\"C\"\n{1}\nEnd Object\nEnd Actor\n",
        kind, properties);
}

Scene imported(const std::string& text) { return parse_scene(import_unreal(text).scene); }

}  // namespace

TEST_CASE("Unreal's default sky is the unreal preset, whether or not its properties are written", "[import]") {
    const Scene preset = parse_scene("axes = 'unreal'\natmosphere.preset = 'unreal'\nspectrum.mode = 'rgb'");
    CHECK(to_toml(imported(actor("SkyAtmosphere"))) == to_toml(preset));

    const Scene spelt = imported(actor("SkyAtmosphere", "MieAnisotropy=0.8\nGroundAlbedo=(B=170,G=170,R=170,A=255)"));
    const auto check_same = [&](const Spectrum& a, const Spectrum& b) {
        CHECK_THAT(channel_values(a, Quantity::coefficient, preset.spectrum),
                   Catch::Matchers::Approx(channel_values(b, Quantity::coefficient, preset.spectrum)).epsilon(1e-4));
    };
    check_same(spelt.planet.albedo, preset.planet.albedo);
    for (std::size_t i = 0; i < 3; ++i) {
        const Constituent& found = spelt.atmosphere.constituents.at(i);
        const Constituent& expected = preset.atmosphere.constituents[i];
        check_same(found.scattering_per_km, expected.scattering_per_km);
        check_same(found.absorption_per_km, expected.absorption_per_km);
        CHECK(std::tie(found.phase.g, found.density.scale_height_km, found.density.center_km,
                       found.density.half_width_km) == std::tie(expected.phase.g, expected.density.scale_height_km,
                                                                expected.density.center_km,
                                                                expected.density.half_width_km));
    }
}

TEST_CASE("an imported level has its units, colours and fog, and lists what it leaves out", "[import]") {
    const Imported level = import_unreal(example_actors());
    const Scene scene = parse_scene(level.scene);
    CHECK(scene.camera.position_m == std::array{-25.0, 10.0, 260.0});  // 200 m up, and the ground is 60 m down
    CHECK(scene.camera.roll_deg == near(5, 1e-6));
    CHECK(scene.planet.albedo.rgb.value()[1] == near(0.21586, 1e-4));
    CHECK(scene.planet.albedo.rgb.value()[2] == near(0.051269, 1e-4));
    CHECK(scene.sun.irradiance.rgb.value()[2] == near(6 * 0.21586, 1e-4));
    CHECK(scene.atmosphere.constituents[2].density.center_km == 25);
    CHECK(scene.atmosphere.constituents[2].absorption_per_km.rgb.value()[1] == near(0.001881 / 2, 1e-6));
    CHECK(scene.fog.extinction_per_km.value == near(0.960906, 1e-6));
    CHECK(scene.fog.scale_height_m == near(72.135, 1e-4));
    CHECK(scene.fog.base_m == 10);
    REQUIRE(level.notes.size() == 3);
    CHECK_THAT(level.notes[0], has("Café sky: SkyLuminanceFactor") && has("not physical"));
    CHECK_THAT(level.notes[1], has("Sun: DynamicShadowCascades=3 is ignored"));
    CHECK_THAT(level.notes[2], has("VolumetricFogExtinctionScale holds only for the nearest 60 m"));

    const Imported flat = import_unreal(actor("ExponentialHeightFog") + actor("VolumetricCloud") + actor("PointLight"));
    CHECK(parse_scene(flat.scene).fog.extinction_per_km.value == near(0.960906, 1e-6));
    CHECK(parse_scene(flat.scene).clouds.bottom_km == 5);
    CHECK_THAT(flat.notes.at(0), has("bEnableVolumetricFog"));
    CHECK_THAT(flat.notes.at(2), has("PointLight is ignored"));
}

TEST_CASE("a camera that faces against the light sees the sun, and what is on Unreal's right is on the image's",
          "[import]") {
    const Scene level = imported(example_actors());
    const Vec3 sun = direction_from_angles(level.sun.elevation_deg, level.sun.azimuth_deg);
    CHECK(angle_between(View(level.camera).forward, sun) < 1e-7);

    // The camera looks along +X. Light that travels back toward −X and −Y, and down, comes from its upper right.
    const Scene scene =
        imported(actor("Camera") + actor("DirectionalLight", "RelativeRotation=(Pitch=-20,Yaw=-160,Roll=0)"));
    const View view(scene.camera);
    const Vec3 to_sun = direction_from_angles(scene.sun.elevation_deg, scene.sun.azimuth_deg);
    CHECK(dot(to_sun, view.right) == near(0.321394, 1e-5));
    CHECK(dot(to_sun, view.up) == near(0.342020, 1e-5));

    const Scene down = imported(actor("Camera", "RelativeRotation=(Pitch=-90,Yaw=30,Roll=20)"));
    CHECK(angle_between(View(down.camera).up,
                        View({.elevation_deg = -90, .azimuth_deg = 30, .roll_deg = 20, .resolution = {1, 1}}).up) <
          1e-5);
}

TEST_CASE("pasted text reads the same in any letter case, and with decimal commas", "[import]") {
    const std::string clean =
        import_unreal(actor("Camera", "FieldOfView=45.5\nRelativeLocation=(X=1.5,Y=-2,Z=300.25)")).scene;
    CHECK(import_unreal("My level\r\n\r\n" +
                        lower_case(actor("Camera", "FieldOfView = 45,5\r\nRelativeLocation=(X=1,5, Y=-2,Z=300,25)")))
              .scene == clean);
}

TEST_CASE("pasted text that cannot be used is refused by its line, and nothing is written", "[import]") {
    const Folder folder;
    const auto [text, cause] = GENERATE(
        std::pair<std::string, std::string>(example_actors().substr(0, 900), "cut short"),
        std::pair<std::string, std::string>("hello", "holds no sky atmosphere"),
        std::pair<std::string, std::string>(actor("SkyAtmosphere", "BottomRadius=nan"), "in.txt:5: BottomRadius"),
        std::pair<std::string, std::string>(actor("SkyAtmosphere", "MieAnisotropy=3"), "phase.g is out of range"));
    folder.write("in.txt", text);
    const Run run = run_airlight(folder, "import in.txt -o out.toml");
    CHECK(run.status == 2);
    CHECK_THAT(run.err, has(cause));
    CHECK(!exists(folder / "out.toml"));
}

TEST_CASE("what the text cannot say is noted: a Blueprint's values, and a missing sun", "[import]") {
    const auto notes = [](const std::string& text) {
        return fmt::format("{}", fmt::join(import_unreal(text).notes, "\n"));
    };
    std::string light = actor("DirectionalLight");
    CHECK_THAT(notes(light), !has("archetype") && !has("no directional light"));
    CHECK_THAT(notes(light.insert(light.find("Name=\"C\""), "Archetype=\"Light'/Game/Sky.Sky_C:Sun'\" ")),
               has("archetype"));
    CHECK_THAT(notes(actor("SkyAtmosphere")), has("no directional light"));
}

TEST_CASE("a camera below Unreal's ground gets room, with or without a sky atmosphere", "[import]") {
    const std::string text =
        actor("Camera", "RelativeLocation=(X=0,Y=0,Z=-7000)") + GENERATE(std::string(), actor("SkyAtmosphere"));
    CHECK_NOTHROW(ReferenceRenderer::check_camera(imported(text)));
    CHECK_THAT(import_unreal(text).notes.back(), has("70.0 m below"));
}

TEST_CASE("a light's temperature gives a black body's colour", "[import]") {
    // The CIE's illuminant A is one at 2856 K, with x = 0.44757 and y = 0.40745. These are that in linear sRGB.
    const auto rgb =
        imported(actor("DirectionalLight", "Intensity=1\nbUseTemperature=True\nTemperature=2856")).sun.irradiance.rgb;
    const std::array expected = {1.845, 0.826, 0.233};
    for (std::size_t c = 0; c < 3; ++c) CHECK(rgb.value().at(c) == near(expected.at(c), 0.01));
    CHECK(imported(actor("DirectionalLight", "Intensity=1\nTemperature=2856")).sun.irradiance.rgb ==
          std::array{1.0, 1.0, 1.0});
}

TEST_CASE("imported fog dims a level ray as the fog that Unreal draws over most of it", "[import]") {
    const auto dimming_over_a_km = [](const std::string& properties) {
        const std::string usual = "bEnableVolumetricFog=True\nFogDensity=0.03\nVolumetricFogExtinctionScale=3\n";
        return std::exp(-imported(actor("ExponentialHeightFog", usual + properties)).fog.extinction_per_km.value);
    };
    constexpr double density_per_cm = 0.03 / 1000;
    CHECK(dimming_over_a_km("") == near(std::exp2(-density_per_cm * std::numbers::ln2 * 1e5), 1e-5));
    CHECK(dimming_over_a_km("VolumetricFogDistance=200000") == near(std::exp(-0.5 * 3 * density_per_cm * 1e5), 1e-5));
}

TEST_CASE("an import does not replace a scene that has been edited", "[import]") {
    const Folder folder;
    folder.write("actors.txt", example_actors());
    for (int i = 0; i < 2; ++i) CHECK(run_airlight(folder, "import actors.txt -o level.toml").status == 0);
    const auto edited = folder.write("level.toml", "sun.elevation_deg = 3");
    CHECK(run_airlight(folder, "import actors.txt -o level.toml").status == 2);
    CHECK(read_bytes(edited) == "sun.elevation_deg = 3");
}

TEST_CASE("a second layer of fog is as thick at its offset as a first one at its base", "[import]") {
    const Scene scene = imported(actor("ExponentialHeightFog",
                                       "bEnableVolumetricFog=True\nFogDensity=0.05\nFogHeightFalloff=0.5\n"
                                       "SecondFogData=(FogDensity=0.05,FogHeightFalloff=0.5,FogHeightOffset=2000)"));
    REQUIRE(scene.atmosphere.constituents.size() == 4);
    const Constituent& second = scene.atmosphere.constituents.back();
    CHECK(1000 * second.density.scale_height_km == near(scene.fog.scale_height_m, 1e-6));
    CHECK(second.scattering_per_km.rgb.value()[1] * std::exp(-20 / scene.fog.scale_height_m) ==
          near(scene.fog.extinction_per_km.value, 1e-5));
}

}  // namespace airlight::test
