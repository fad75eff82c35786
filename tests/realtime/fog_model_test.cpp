#include <fmt/format.h>

#include "math/constants.hpp"
#include "scene/camera.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/night.hpp"

namespace airlight::test {
namespace {

constexpr Vec3 lit_ground{0.2, 0.1, 0.05};
constexpr Vec3 fog_colour{0.7, 0.75, 0.8};

/// A flat ground of that radiance, under a sun straight above.
Scene fogged(const Overrides& changes, const std::vector<Probe>& probes = {}) {
    return night("", probes,
                 Overrides{"planet.radius_km=1e9", "planet.albedo=[0.2,0.1,0.05]", "sun.elevation_deg=90",
                           fmt::format("sun.irradiance={}", pi)} +
                     changes);
}

void check_colour(const std::vector<double>& found, const Vec3& expected) {
    CAPTURE(found, expected.x, expected.y, expected.z);
    CHECK(length(Vec3{found[0], found[1], found[2]} - expected) < 2e-5);
}

Vec3 blend(const Vec3& a, const Vec3& b, double share) { return a + share * (b - a); }

}  // namespace

TEST_CASE("the simple fog models follow their formulas, and the background is their colour", "[realtime][slow]") {
    const double d = GENERATE(1.0, 7.0, 15.0, 40.0);
    const std::vector<std::pair<std::string, double>> visibilities = {
        {"linear", std::clamp((18 - d) / 16, 0.0, 1.0)},
        {"exponential", std::exp(-0.12 * d)},
        {"exponential_squared", std::exp(-square(0.08 * d))}};
    for (const auto& [model, visibility] : visibilities) {
        const std::vector<ProbeValue> found =
            measure(fogged({"realtime.aerial=" + model}, {probe_at(d / 2, -30), probe_at(2, 1)}), Method::realtime, 0);
        check_colour(found[0].radiance, blend(fog_colour, lit_ground, visibility));
        check_colour(found[1].radiance, fog_colour);
    }
    check_colour(
        measure(fogged({"realtime.aerial=none", "fog.extinction_per_km=0"}, {probe_at(d, -30)}), Method::realtime, 0)[0]
            .radiance,
        lit_ground);
}

TEST_CASE("the artistic model follows its formula, with altitude, weather, glow and the phone's variant",
          "[realtime][slow]") {
    const double km = GENERATE(20.0, 80.0);
    const auto seen = [&](const Overrides& changes) {
        const Scene scene =
            fogged(Overrides{"realtime.aerial=artistic"} + changes, {probe_at(4000, -std::asin(4 / km) / radians(1))});
        return measure(scene, Method::realtime, 0)[0].radiance;
    };
    const Vec3 colour = blend(fog_colour, {0.5, 0.6, 0.8}, 0.4);
    const auto exponential = [&](double weather) { return 1 - std::exp(-0.02 * weather * std::exp(-0.2 * 4) * km); };
    const auto expected = [&](const Vec3& toward, double amount) {
        const Vec3 mixed = blend(lit_ground, toward, amount);
        return blend(mixed, dot(mixed, {0.299, 0.587, 0.114}) * Vec3{1, 1, 1}, 0.3 * amount);
    };
    const double ramp = square(std::min(km / 50, 1.0));
    check_colour(seen({}), expected(colour, exponential(1) * ramp));
    check_colour(seen({"realtime.fog.weather=rain"}), expected(colour, exponential(2) * ramp));
    check_colour(seen({"realtime.fog.weather=fog", "realtime.fog.intensity=4"}),
                 expected(colour, std::min(4 * exponential(5) * ramp, 1.0)));
    check_colour(seen({"realtime.fog.variant=phone"}), blend(lit_ground, colour, exponential(1)));

    const Scene sky = fogged({"realtime.aerial=artistic", "realtime.fog.glow_strength=2"}, {probe_at(4000, 60)});
    check_colour(measure(sky, Method::realtime, 0)[0].radiance,
                 expected(colour + 2 * std::pow(0.75, 4) * Vec3{1, 0.9, 0.7}, 1));
}

TEST_CASE("a point keeps its fog when the camera turns, on a mesh as on the ground", "[realtime][slow]") {
    const std::string model = GENERATE("linear", "exponential", "exponential_squared", "artistic");
    const Overrides view = {"realtime.aerial=" + model,  "realtime.fog.density_per_km=100", "realtime.fog.ramp_km=0.01",
                            "camera.position_m=[0,0,4]", "camera.elevation_deg=-30",        "camera.resolution=[15,15]",
                            "camera.fov_deg=90",         "realtime.mesh_samples=1"};
    const Image image = draw(fogged(view), Method::realtime, 0);
    const Vec3 corner = View(fogged(view).camera).ray(0.5, 14.5).direction;
    Scene turned = fogged(
        view +
        Overrides{"mesh=[{type='sheet', size_m=[99,99,0], position_m=[0,0,1e-4], material.albedo=[0.2,0.1,0.05]}]"});
    turned.camera.elevation_deg = probe_along({}, corner).elevation_deg;
    turned.camera.azimuth_deg = probe_along({}, corner).azimuth_deg;
    const Image after = draw(turned, Method::realtime, 0);
    CHECK(after.radiance[after.index(7, 7, 2)] == near(image.radiance[image.index(0, 14, 2)], 1e-3));
    CHECK(image.radiance[image.index(0, 14, 2)] > 1.5 * lit_ground.z);
}

TEST_CASE("sunlight in the GPU's height fog is the reference's single scattering", "[realtime][slow]") {
    const Scene scene = night("fog = { extinction_per_km = [8, 10, 14], phase.g = 0.6 }",
                              {probe_at(2, 0), probe_at(2, 30, 90), probe_at(400, -50), probe_at(50, -10)},
                              {"sun.irradiance=1", "sun.elevation_deg=20", "planet.albedo=0.3", "render.max_order=1",
                               "realtime.fog_steps=128"});
    check_consistent(measure(scene, Method::realtime, 0), measure(scene, Method::fast, 200000), 0.003);
}

}  // namespace airlight::test
