#include <fmt/format.h>

#include "math/constants.hpp"
#include "scene/camera.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/folder.hpp"
#include "support/night.hpp"

namespace airlight::test {
namespace {

std::string mirror(const std::string& shape, double roughness = 0.03, double metallic = 1) {
    return fmt::format("[[mesh]]\n{}\nmaterial = {{ type = 'ggx', roughness = {}, metallic = {}, albedo = {} }}\n",
                       shape, roughness, metallic, metallic);
}

constexpr const char* level_floor = "type = 'sheet'\nsize_m = [400, 400, 0]\nposition_m = [0, 0, 1]";
constexpr const char* south_wall = "type = 'box'\nsize_m = [400, 2, 200]\nposition_m = [0, -4, 1]";

/// A white card that faces east from (0, 0, 5), too small to shade its own glints, and a probe that sees it.
constexpr const char* white_card =
    "[[mesh]]\ntype = 'box'\nsize_m = [0.01, 0.01, 0.01]\nposition_m = [-0.005, 0, 4.995]\nmaterial.albedo = 1\n";
Probe at_card() { return probe_along({0.1, 0, 5}, {-1, 0, 0}); }

Overrides sunlit(double elevation, double azimuth, double diameter, int max_order) {
    return {fmt::format("sun={{ elevation_deg = {}, azimuth_deg = {}, angular_diameter_deg = {}, irradiance = 1 }}",
                        elevation, azimuth, diameter),
            fmt::format("render.max_order={}", max_order)};
}

Estimate seen_in(const Scene& scene, std::uint64_t spp) { return estimate_of(measure(scene, Method::fast, spp)[0], 1); }

/// Chance alone would leave an error far larger than this.
void check_within_a_percent(Estimate found, Estimate expected) {
    check_consistent(found, expected);
    CHECK(found.error < 0.01 * expected.value);
}

/// Of radius 1, with the normals of a true sphere.
std::string ball_obj() {
    constexpr int rows = 48;
    std::string text;
    for (int i = 0; i < (rows + 1) * 2 * rows; ++i) {
        const int row = i / (2 * rows);
        const Vec3 v = direction_from_angles(90 - 180.0 * row / rows, 180.0 * i / rows);
        text += fmt::format("v {0} {1} {2}\nvn {0} {1} {2}\n", v.x, v.z, v.y);
    }
    for (int i = 0; i < rows * 2 * rows; ++i) {
        const int next = i - i % (2 * rows) + (i + 1) % (2 * rows);
        text += fmt::format("f {0}//{0} {1}//{1} {2}//{2} {3}//{3}\n", i + 1, next + 1, next + 1 + 2 * rows,
                            i + 1 + 2 * rows);
    }
    return text;
}

}  // namespace

TEST_CASE("a perfect mirror doubles the sunlight on a wall, whatever the sun's size", "[tracer]") {
    const double diameter = GENERATE(0.0, 0.53, 8);
    const std::string shape =
        GENERATE(as<std::string>{}, level_floor,
                 "type = 'terrain'\nsize_m = [400, 300, 1e-6]\nresolution = 128\nposition_m = [0, 0, 1]");
    const Scene scene = night(white_card + mirror(shape), {at_card()}, sunlit(25, 80, diameter, 2));
    check_unbiased(seen_in(scene, 2000), {2 * direction_from_angles(25, 80).x / pi});
}

TEST_CASE("water throws each sun on a wall by Schlick's formula, far from the origin and in spectral mode",
          "[tracer]") {
    const auto seen = [](int max_order) {
        const std::string text =
            "light = [{ type = 'directional', elevation_deg = 10, azimuth_deg = 120, irradiance = 1 }]\n"
            "[[mesh]]\ntype = 'box'\nsize_m = [0.01, 0.01, 0.01]\nposition_m = [999999.995, 0, 4.995]\n";
        return seen_in(night(text + mirror("type = 'sheet'\nsize_m = [400, 400, 0]\nposition_m = [1e6, 0, 1]", 0.03, 0),
                             {probe_along({1e6 + 0.1, 0, 5}, {-1, 0, 0})},
                             sunlit(10, 90, 0.53, max_order) +
                                 Overrides{"spectrum.mode=spectral", "camera.position_m=[1e6, 0, 5]"}),
                       1000);
    };
    const double gain = 1.04 + 0.96 * std::pow(1 - std::sin(radians(10)), 5);
    const Estimate direct = seen(1);
    check_consistent(seen(2), {gain * direct.value, gain * direct.error});
}

TEST_CASE("two mirrors at right angles light a wall as four suns or lamps would", "[tracer][slow]") {
    const std::string corner = white_card + mirror(level_floor) + mirror(south_wall);
    SECTION("suns") {
        const Scene scene = night(corner, {at_card()}, sunlit(25, 50, GENERATE(0.0, 0.53), 3));
        check_within_a_percent(seen_in(scene, 4000), {4 * direction_from_angles(25, 50).x / pi});
    }
    SECTION("lamps") {
        double irradiance = 0;
        for (const double y : {2, -8}) {
            for (const double z : {8, -6}) irradiance += 20 / std::pow(length(Vec3{20, y, z - 5}), 3);
        }
        const std::string lamp =
            GENERATE(as<std::string>{}, "light = [{ position_m = [20, 2, 8], intensity = 1 }]\n",
                     "light = [{ type = 'sphere', radius_m = 0.05, position_m = [20, 2, 8], intensity = 1 }]\n");
        check_within_a_percent(seen_in(night(lamp + corner, {at_card()}, {"render.max_order=3"}), 6000),
                               {irradiance / pi});
    }
}

TEST_CASE("a mirrored ball spreads sunlight by its two focal lengths", "[tracer][slow]") {
    // The sun is behind the card, and the ball's nearest point is 8 m in front of it, and turned 20° from both.
    const double turn = radians(20);
    const Folder folder;
    folder.write("ball.obj", ball_obj());
    const std::string ball =
        fmt::format("file = '{}'\nscale = 2\nposition_m = [{}, 0, {}]", (folder / "ball.obj").string(),
                    8 + 2 * std::cos(turn), 5 - 2 * std::sin(turn));
    const Scene scene = night(white_card + mirror(ball), {at_card()}, sunlit(40, 270, 5, 2));
    check_consistent(seen_in(scene, 400), {1 / (pi * (1 + 8 / std::cos(turn)) * (1 + 8 * std::cos(turn)))}, 0.005);
}

TEST_CASE("a mirror doubles the light of thin fog over it", "[tracer]") {
    Probe probe = probe_at(5, 0, 30);
    probe.reach_m = 10;
    const auto seen = [&](int max_order) {
        return seen_in(night("fog = { extinction_per_km = 1e-4, phase.g = 0 }\n" + mirror(level_floor), {probe},
                             sunlit(25, 90, 0.53, max_order)),
                       1000);
    };
    check_unbiased(seen(2), {2 * seen(1).value});
}

TEST_CASE("a mirror lights a ceiling as one bright texel lights a floor", "[tracer]") {
    const Folder folder;
    constexpr std::size_t width = 256;
    std::vector<std::uint8_t> texels(3 * width * width / 2);
    std::fill_n(&texels[3 * (30 * width + 9)], 3, 255);
    write_png({width, width / 2, texels}, folder / "a.png");
    const Scene scene =
        night(white_card + mirror(level_floor),
              {probe_along({-0.005, 0, 6}, {0, 0, -1}), probe_along({-0.005, 0, 4}, {0, 0, 1})},
              {fmt::format("environment.image='{}'", (folder / "a.png").string()), "render.max_order=2"});
    const std::vector<ProbeValue> found = measure(scene, Method::fast, 10000);
    check_within_a_percent(estimate_of(found[1], 0), estimate_of(found[0], 0));
}

TEST_CASE("the estimators agree among mirrors, fog and lamps, where chance finds the glints too", "[tracer][slow]") {
    const std::string text = R"(
        fog = { extinction_per_km = 20, scale_height_m = 20, radius_km = 0.1, phase.g = 0.5 }
        light = [{ type = 'spot', position_m = [6, 2, 8], elevation_deg = -50, azimuth_deg = 270, cone_deg = 120, intensity = 100 }]
        [[mesh]]
        type = 'box'
        position_m = [9, 3, 6]
        size_m = [2, 2, 2]
        material.emission = 10
        )";
    const Scene scene = rgb_scene(sunlit(25, 50, 10, 4), {at_card(), probe_at(5, 5, 300)},
                                  text + white_card + mirror(level_floor, 0.28) + mirror(south_wall, 0.28));
    check_consistent(measure(scene, Method::fast, 3000), measure(scene, Method::plain, 200000));
}

TEST_CASE("a value is not reliable until it can have met the glints that nothing aims at", "[tracer]") {
    const Probe away = probe_at(900, 60);
    SECTION("plain aims at none") {
        const Scene scene = rgb_scene(sunlit(25, 90, 0.53, 3), {at_card(), away}, white_card + mirror(level_floor));
        const std::vector<ProbeValue> found = measure(scene, Method::plain, 8000);
        CHECK_FALSE(found[0].reliable);
        CHECK(found[1].reliable);
    }
    SECTION("fast aims at none that a curved mirror has thrown on another") {
        const std::string waves = "type = 'terrain'\nsize_m = [100, 100, 0.3]\nfeature_m = 3\nposition_m = [0, 0, 1]";
        const Scene scene =
            night(white_card + mirror(waves) + mirror(south_wall), {at_card()}, sunlit(25, 50, 0.53, 3));
        CHECK_FALSE(measure(scene, Method::fast, 600)[0].reliable);
    }
}

}  // namespace airlight::test
