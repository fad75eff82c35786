#include <cmath>

#include "airlight/reference.hpp"
#include "math/constants.hpp"
#include "spectrum/spectrum.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/rendering.hpp"

namespace airlight::test {
namespace {

std::string warnings_of_both(const Scene& scene, Method method) {
    const std::vector<std::string> all = method == Method::realtime
                                             ? shared_gpu().probe(scene).report.warnings
                                             : ReferenceRenderer(scene).probe({.spp = 1}).outcome.scene_warnings;
    std::string joined;
    for (const std::string& one : all) joined += one + "\n";
    return joined;
}

}  // namespace

TEST_CASE("round fog dims the ground alike everywhere, and flat fog warns that it does not", "[physics]") {
    const Method method = GENERATE(Method::fast, Method::plain, Method::realtime);
    const Overrides sky = {"atmosphere.preset=none", "sun.irradiance=0", "environment.radiance=1",
                           "render.max_order=0"};
    const std::string fog = "[fog]\nextinction_per_km = 2\nalbedo = 0\nradius_km = 100\n";
    const Vec3 far = {40000, 0, -square(40000.0) / (2 * 6360e3)};
    const Scene scene =
        rgb_scene(sky, {probe_along(far + Vec3{0, 0, 1}, {0, 0, 1}), probe_along({0, 0, 150}, {1, 0, 0})},
                  fog + "shape = 'round'");
    const std::vector<ProbeValue> probes = measure(scene, method, 64);
    check_consistent(estimate_of(probes[0], 1), {std::exp(-0.06 * (std::exp(-1.0 / 30) - std::exp(-200.0 / 30))), 0},
                     3e-4);
    // A level ray rises as t² / 2R, so its column is part of a Gaussian's.
    const double column = std::exp(-5.0) * std::sqrt(pi * 6360e3 * 30 / 2) * std::erf(std::sqrt(50.0 / 30));
    check_consistent(estimate_of(probes[1], 1), {std::exp(-0.002 * column), 0}, 1e-3);
    CHECK(warnings_of_both(scene, method).empty());
    CHECK_THAT(warnings_of_both(rgb_scene(sky, {probe_at(2, 90)}, fog + "top_m = 100\nscale_height_m = 50"), method),
               has("fog.shape = \"round\""));
}

TEST_CASE("two layers of cloud are as one that fills both", "[physics][slow]") {
    const Method method = GENERATE(Method::fast, Method::plain, Method::realtime);
    const std::string extinction = GENERATE("0.5", "4");
    const std::string layer = "[[clouds]]\nshape = 'uniform'\nphase.g = 0.5\nextinction_per_km = " + extinction + "\n";
    const auto under = [&](const std::string& clouds) {
        // The GPU's layers do not light each other, so it is held only to what they hide.
        const Overrides light = method == Method::realtime ? Overrides{"environment.radiance=1", "render.max_order=0"}
                                                           : Overrides{"sun.elevation_deg=50"};
        return measure(rgb_scene(light, {probe_at(2, 80), probe_at(2500, 70)}, clouds), method,
                       method == Method::fast ? 2000 : 15000);
    };
    const std::string two =
        layer + "bottom_km = 2\nthickness_km = 1\n" + layer + "bottom_km = 1\nthickness_km = 0.9999\n";
    CAPTURE(method, extinction);
    check_consistent(under(two), under(layer + "bottom_km = 1\nthickness_km = 2\n"),
                     method == Method::realtime ? 0.01 : 0.001);
    CHECK(checked(rgb_scene({}, {}, two)).more_clouds.at(0).bottom_km == 1);
}

TEST_CASE("land below sea level is warned of, and is seen once the ground is lowered", "[physics]") {
    const Method method = GENERATE(Method::fast, Method::realtime);
    const std::string basin =
        "mesh = [{ type = 'sheet', size_m = [900, 900, 0], position_m = [0, 0, -400], material.albedo = [0.8, 0, 0] }]";
    const Overrides noon = {"sun.elevation_deg=90", "render.max_order=1"};
    CHECK_THAT(warnings_of_both(rgb_scene(noon, {probe_at(2, 90)}, basin), method),
               has("400 m below") && has("planet.ground_m"));
    const Scene scene = parse_scene(basin + R"(
        spectrum.mode = "rgb"
        sun.irradiance = 1
        planet.ground_m = -450
        probe = [{ position_m = [0, 0, -399], elevation_deg = -90 }]
        atmosphere.constituent = [{ absorption_per_km = 0.1 }])",
                                    noon);
    CHECK(warnings_of_both(scene, method).empty());
    check_consistent(estimate_of(measure(scene, method, 64).front(), 0),
                     {0.8 / pi * std::exp(-0.8 * std::exp(400.0 / 8000)), 0}, 0.005);
}

TEST_CASE("sunlight reaches the infrared, with a warning where gas lines are missing", "[physics]") {
    const Scene scene = parse_scene("spectrum.wavelengths_nm = [865, 940, 2300]\nprobe = [{}]", {}, "scene.toml");
    CHECK(channel_values(scene.sun.irradiance, Quantity::light, scene.spectrum).at(0) ==
          near(0.97, 0.03));  // ASTM G173
    const std::string warnings = warnings_of_both(scene, Method::fast);
    CHECK_THAT(warnings, has("at 940 nm") && has("water vapour") && has("at 2300 nm") && !has("865"));
}

TEST_CASE("the standard atmosphere has its published optical depths, and the GPU says what it leaves out",
          "[physics][slow]") {
    Scene scene = parse_scene(
        "atmosphere.preset = 'us_standard'\nspectrum.wavelengths_nm = [550]\nprobe = [{ position_m = [0, 0, 0] }]",
        {"render.layers=['transmittance']", "render.max_order=0"}, "scene.toml");
    CHECK(warnings_of_both(scene, Method::realtime) == "the real-time path leaves out polarisation, and refraction\n");
    const std::vector<Constituent> all = scene.atmosphere.constituents;
    // Rayleigh's is that of Bodhaine et al. (1999), and the aerosol's is the preset's own claim.
    for (const auto& [index, depth] : {std::pair(0, 0.09707), {1, 0.1}}) {
        scene.atmosphere.constituents = {all.at(index)};
        CHECK(-std::log(measure(scene, Method::fast, 4).front().layers.at(0).values.at(0)) == near(depth, 0.003));
    }
}

}  // namespace airlight::test
