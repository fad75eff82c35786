#include <fmt/format.h>
#include <fmt/ranges.h>

#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/rendering.hpp"

namespace airlight::test {
namespace {

/// With grids small enough for lavapipe to solve in a second.
Scene high_scene(const Overrides& changes, std::vector<Probe> probes, const std::string& text = "") {
    return rgb_scene(Overrides{"realtime.quality=high", "realtime.directional_size=[32,12]",
                               "realtime.directional_directions=[18,6]", "realtime.light_probes=[8,8]"} +
                         changes,
                     std::move(probes), text);
}

void check_near_reference(const Scene& scene, std::uint64_t spp, double slack) {
    check_consistent(measure(scene, Method::realtime, 0), measure(scene, Method::fast, spp), slack);
}

std::string warnings_for(const Scene& scene) {
    return fmt::format("{}", fmt::join(shared_gpu().probe(scene).report.warnings, "\n"));
}

}  // namespace

TEST_CASE("a low sun does not glow through a cliff under the high sky", "[realtime][slow]") {
    const Scene scene = high_scene(
        {"sun={ elevation_deg = 9, azimuth_deg = 200, irradiance = 1 }", "atmosphere.visibility_km=40",
         "realtime.light_probes=[16,8]"},
        {probe_at(50, 9, 200), probe_at(50, 60, 20), probe_at(50, -30, 100)},
        "mesh = [{ type = 'box', size_m = [9000, 400, 2000], position_m = [0, -4000, -20], material.albedo = 0.15 }]");
    check_near_reference(scene, 2000, 0.25);
}

TEST_CASE("the haze in front of a tower that hides the sun glows under the high sky", "[realtime][slow]") {
    const Scene scene =
        high_scene({"sun={ elevation_deg = 14, azimuth_deg = 0, irradiance = 1 }", "atmosphere.visibility_km=15",
                    "realtime.light_probes=[16,8]"},
                   {probe_at(2, 14), probe_at(2, 8)},
                   "mesh = [{ type = 'box', size_m = [40, 40, 250], position_m = [0, 600, -5], material.albedo = 0 }]");
    check_near_reference(scene, 2000, 0.25);
}

TEST_CASE("a uniform layer of cloud is right under the high sky, thin or thick, from below and above",
          "[realtime][slow]") {
    const auto [elevation, extinction] = GENERATE(std::pair(6, 1), std::pair(50, 25));
    const Scene scene =
        high_scene({fmt::format("sun={{ elevation_deg = {}, azimuth_deg = 0, irradiance = 1 }}", elevation)},
                   {probe_at(2, 80), probe_at(2, 20, 170), probe_at(2, -40), probe_at(6000, -50, 60)},
                   fmt::format("clouds = {{ shape = 'uniform', bottom_km = 2, thickness_km = 0.6, extinction_per_km = "
                               "{}, phase.g = 0.8 }}",
                               extinction));
    check_near_reference(scene, 4000, 0.07);
}

TEST_CASE("light probes keep a white furnace white, among meshes and fog", "[realtime][slow]") {
    const Scene scene =
        high_scene({"atmosphere.preset=none", "sun.irradiance=0", "environment.radiance=1", "planet.albedo=1"},
                   {probe_at(3, 0, 0), probe_at(3, -40, 90), probe_at(3, 80)}, R"(
        mesh = [{ type = "box", size_m = [30, 10, 20], position_m = [0, 15, 0], material.albedo = 1 }]
        fog = { extinction_per_km = 20, albedo = 1, radius_km = 1, phase.g = 0.85 })");
    check_consistent(measure(scene, Method::realtime, 0), std::vector(3, ProbeValue{"", {1, 1, 1}, {0, 0, 0}}), 0.03);
}

TEST_CASE("sunlight scatters many times in fog under the high sky, and a small move solves nothing again",
          "[realtime][slow]") {
    Scene scene = high_scene({"sun.elevation_deg=25"}, {probe_at(5, 50), probe_at(5, -20), probe_at(150, -30, 200)},
                             "fog = { extinction_per_km = 40, albedo = 0.98, phase.g = 0.75, radius_km = 3 }");
    check_near_reference(scene, 2000, 0.06);
    scene.probes = {probe_at(7, 10)};
    for (const PassTime& pass : shared_gpu().probe(scene).report.passes) CHECK(pass.name != "light probes");
}

TEST_CASE("a lamp lights the atmosphere under the high sky", "[realtime][slow]") {
    const int order = GENERATE(1, 50);
    const Scene scene =
        high_scene({"sun.irradiance=0", fmt::format("render.max_order={}", order)}, {probe_at(2, 30), probe_at(2, 80)},
                   "light = [{ position_m = [0, 1500, 10], intensity = 1e6 }]");
    check_near_reference(scene, 2000, order == 1 ? 0.03 : 0.2);
}

TEST_CASE("a thin roof is not darkened by the probes beneath it", "[realtime][slow]") {
    const Scene scene =
        high_scene({"atmosphere.preset=none", "sun.irradiance=0", "environment.radiance=1"}, {probe_at(25, -90)},
                   "mesh = [{ type = 'sheet', size_m = [12, 12, 0], position_m = [0, 0, 20], material.albedo = 0.2 }]");
    CHECK(measure(scene, Method::realtime, 0)[0].radiance[0] == near(0.2, 0.03));
}

TEST_CASE("the high sky's gloss holds at grazing angles", "[realtime][slow]") {
    const Scene scene =
        high_scene({"atmosphere.preset=none", "sun.irradiance=0", "environment.radiance=1", "planet.albedo=1"},
                   {probe_at(2, -3), probe_at(2, -15), probe_at(2, -70)},
                   fmt::format("[[mesh]]\ntype = 'sheet'\nsize_m = [900, 900, 0]\nposition_m = [0, 0, 0.1]\n"
                               "material = {{ type = 'ggx', albedo = 0.03, roughness = {} }}",
                               GENERATE(0.05, 0.4)));
    check_near_reference(scene, 2000, 0.08);
}

TEST_CASE("a sharp aureole is drawn about the sun", "[realtime][slow]") {
    const Scene scene =
        high_scene({"sun={ elevation_deg = 40, azimuth_deg = 0, irradiance = 1 }",
                    "atmosphere.aerosol_optical_depth=0.7", "atmosphere.constituent.aerosol.phase.g=0.98"},
                   {probe_at(2, 40), probe_at(2, 41), probe_at(2, 43), probe_at(2, 70)});
    check_near_reference(scene, 3000, 0.1);
}

TEST_CASE("from space, the high sky lights each cloud by its own sun", "[realtime][slow]") {
    // It is night under the camera, and the ray meets the clouds where the sun is 13° up.
    const Scene scene = high_scene({"sun={ elevation_deg = -20, azimuth_deg = 90, irradiance = 1 }"},
                                   {probe_along({0, 0, 2e7}, {0.1647, 0, -1})},
                                   "clouds = { shape = 'uniform', thickness_km = 1, extinction_per_km = 8 }");
    check_near_reference(scene, 1000, 0.15);
}

TEST_CASE("a sky warns of what it cannot draw", "[realtime][slow]") {
    const auto warnings_with = [](const std::string& text) {
        return warnings_for(rgb_scene({"sun.elevation_deg=90"}, {probe_at(2, 45)}, text));
    };
    CHECK(warnings_with("").empty());
    CHECK_THAT(warnings_with("light = [{ type = 'sphere', radius_m = 50, position_m = [0, 0, 4000], intensity = 0 }]"),
               has("eclipses"));
    CHECK_THAT(warnings_with("mesh = [{ type = 'box', size_m = [9, 9, 4] }]"), has("closed room"));
    CHECK(warnings_with("mesh = [{ type = 'box', size_m = [0.2, 9, 0.2], position_m = [0, 0, 4] }]").empty());
    CHECK_THAT(warnings_with("atmosphere.constituent = [{ scattering_per_km = 0.5 }]"),
               has("depth of 4") && has("\"high\""));
    CHECK_THAT(warnings_with("light = [{ position_m = [900, 0, 9] }]"), has("lamplight") && has("\"high\""));
}

}  // namespace airlight::test
