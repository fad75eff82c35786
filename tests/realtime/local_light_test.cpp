#include <cstring>

#include <fmt/format.h>

#include "math/constants.hpp"
#include "math/quadrature.hpp"
#include "scene/camera.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/folder.hpp"
#include "support/rendering.hpp"

namespace airlight::test {
namespace {

double drawn(const Scene& scene, std::size_t probe = 0) {
    return measure(scene, Method::realtime, 0).at(probe).radiance[1];
}

Overrides no_air() { return {"atmosphere.preset=none", "planet.albedo=0", "sun.irradiance=0"}; }

/// A panorama that is brighter toward the east and the zenith, with one very bright texel.
std::string panorama_with_a_sun() {
    constexpr int width = 48;
    constexpr int height = 24;
    std::string file = fmt::format("PF\n{} {}\n-1.0\n", width, height);
    for (int y = height; y-- > 0;) {
        for (int x = 0; x < width; ++x) {
            const Vec3 toward = direction_from_angles(90 - 180 * (y + 0.5) / height, 360 * (x + 0.5) / width - 180);
            const auto value = static_cast<float>(x == 14 && y == 7 ? 300 : square(1 + toward.x + toward.z) / 4);
            std::array<char, sizeof value> bytes{};
            std::memcpy(bytes.data(), &value, sizeof value);
            for (int c = 0; c < 3; ++c) file.append(bytes.data(), bytes.size());
        }
    }
    return file;
}

}  // namespace

TEST_CASE("round fog on the GPU has its closed form anywhere on the planet, and from orbit", "[realtime][slow]") {
    const double angle = radians(GENERATE(0.0, 12.0, 100.0, 180.0));
    const Vec3 up{std::sin(angle), 0, std::cos(angle)};
    const Vec3 level{0, 1, 0};
    const auto at = [&](double altitude) { return (6360e3 + altitude) * up - Vec3{0, 0, 6360e3}; };
    const Scene scene =
        rgb_scene(no_air() + Overrides{"environment.radiance=1", "planet.albedo=1", "render.max_order=1",
                                       fmt::format("camera.position_m=[{}, 0, {}]", at(2).x, at(2).z)},
                  {probe_along(at(10), up), probe_along(at(10), up + level), probe_along(at(2e6), -up)},
                  "fog = { shape = 'round', extinction_per_km = 4, albedo = 0, scale_height_m = 100, top_m = 500, "
                  "radius_km = 5 }");
    const auto depth_above = [](double altitude) { return 0.4 * (std::exp(-altitude / 100) - std::exp(-5)); };
    CHECK(drawn(scene, 0) == near(std::exp(-depth_above(10)), 0.003));
    CHECK(drawn(scene, 1) == near(std::exp(-std::sqrt(2) * depth_above(10)), 0.003));
    CHECK(drawn(scene, 2) == near(std::exp(-depth_above(0)), 0.005));
}

TEST_CASE("a beam in fog is as bright on the GPU as its integral, however narrow", "[realtime][slow]") {
    const double cone = GENERATE(0.1, 5.0, 60.0);
    const double slope = radians(GENERATE(8.0, 37.0));
    constexpr double sigma = 2e-3;
    const Scene scene = rgb_scene(
        no_air(), {probe_at(2, slope * 180 / pi)},
        fmt::format(
            "fog = {{ extinction_per_m = {}, albedo = 1, scale_height_m = 1e9, top_m = 200, radius_km = 0.2, "
            "phase.type = 'isotropic' }}\nlight = [{{ type = 'spot', position_m = [0, 30, 1], elevation_deg = 90, "
            "cone_deg = {}, inner_cone_deg = {}, intensity = 1 }}]",
            sigma, cone, cone));
    // The ray is in the beam between the two distances at which it meets the cone.
    const auto meets = [&](double side) {
        const double spread = side * std::tan(radians(cone / 2));
        return (30 + spread) / (std::cos(slope) - spread * std::sin(slope));
    };
    const auto scattered = [&](double t) {
        const double r = std::hypot(t * std::cos(slope) - 30, t * std::sin(slope) + 1);
        return sigma / (4 * pi) * std::exp(-sigma * (t + r)) / (r * r);
    };
    CHECK(drawn(scene) ==
          near(gauss_legendre(scattered, meets(-1), meets(0)) + gauss_legendre(scattered, meets(0), meets(1)), 0.01));
}

TEST_CASE("a torch in fog glows for a ray that passes through it or very near", "[realtime][slow]") {
    const Scene scene = rgb_scene(no_air() + Overrides{"render.max_order=1"},
                                  {probe_at(2, 0, 0.2), probe_at(2, 0, 0.5), probe_at(2, 0, 2)},
                                  "fog = { extinction_per_m = 0.01, scale_height_m = 1e9, top_m = 200, radius_km = "
                                  "0.2, phase.type = 'isotropic' }\n"
                                  "light = [{ type = 'spot', position_m = [0, 0.1, 2], elevation_deg = 0, azimuth_deg "
                                  "= 0, cone_deg = 16, intensity = 1 }]");
    check_consistent(measure(scene, Method::realtime, 0), measure(scene, Method::fast, 20000), 0.05);
}

TEST_CASE("any number of faint panes pass their product on the GPU, to the eye and from the sun", "[realtime][slow]") {
    const int count = GENERATE(1, 5, 30);
    std::string panes = "[[mesh]]\ntype = 'sheet'\nsize_m = [4, 4, 0]\nmaterial = { albedo = 0, opacity = 0.04 }\n";
    for (int i = 0; i < count; ++i) panes += fmt::format("[[mesh.instance]]\nposition_m = [0, 0, {}]\n", 5 + 0.3 * i);
    const Scene scene =
        rgb_scene({"atmosphere.preset=none", "planet.albedo=0.5", "sun.elevation_deg=90", "realtime.shadow_size=64"},
                  {probe_at(2, -90), probe_at(50, -90)}, panes);
    CHECK(drawn(scene, 0) == near(0.5 / pi * std::pow(0.96, count), 0.003));
    CHECK(drawn(scene, 1) == near(0.5 / pi * std::pow(0.96, 2 * count), 0.003));
}

TEST_CASE("an image of the environment lights each side of a box on the GPU, and casts a shadow", "[realtime][slow]") {
    const Folder folder;
    folder.write("sky.pfm", panorama_with_a_sun());
    const Scene scene = rgb_scene(
        no_air() + Overrides{"environment.image=" + (folder / "sky.pfm").string(), "environment.azimuth_deg=20"},
        {probe_at(9, -90), probe_along({9, 0, 1}, {-1, 0, 0}), probe_along({-9, 0, 1}, {1, 0, 0}),
         probe_along({0, 9, 1}, {0, -1, 0}), probe_along({0, -9, 1}, {0, 1, 0})},
        "mesh = [{ type = 'box', size_m = [2, 2, 2], material.albedo = 0.8 }]");
    check_consistent(measure(scene, Method::realtime, 0), measure(scene, Method::fast, 20000), 0.03);

    Scene on_ground = scene;
    on_ground.planet.albedo.value = 0.5;
    on_ground.probes = {probe_along({1.6, -1.1, 0.1}, {0, 0, -1}), probe_along({-1.6, 1.1, 0.1}, {0, 0, -1})};
    CHECK(drawn(on_ground, 0) < 0.6 * drawn(on_ground, 1));
}

TEST_CASE("a mesh far away or above the clouds leaves the light on the others as it was", "[realtime][slow]") {
    const auto roof_beside = [](const std::string& other) {
        return drawn(
            rgb_scene({"sun.elevation_deg=50"}, {probe_at(40, -90)},
                      "clouds = { shape = 'uniform', bottom_km = 0.8, thickness_km = 0.4, extinction_per_km = 30 }\n"
                      "mesh = [{ type = 'sheet', size_m = [8, 8, 0], position_m = [0, 0, 30] }" +
                          other + "]"));
    };
    const double alone = roof_beside("");
    CHECK(roof_beside(", { type = 'box', size_m = [30, 30, 3000], position_m = [2000, 0, 0] }") == near(alone, 0.005));
    CHECK(roof_beside(", { type = 'box', size_m = [9, 9, 9], position_m = [3e6, 0, 4e5] }") == near(alone, 0.005));
}

}  // namespace airlight::test
