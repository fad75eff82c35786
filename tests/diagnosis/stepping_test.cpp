#include "diagnosis/stepping.hpp"

#include "diagnosis/marched_sky.hpp"
#include "scene/camera.hpp"
#include "support/catch.hpp"
#include "support/earth.hpp"
#include "support/rendering.hpp"

namespace airlight::test {
namespace {

/// Where each step reads the air, and then its length.
std::vector<double> steps_along(float length, const Stepping& stepping) {
    std::vector<double> all;
    Steps(stepping, 0).for_each(length, 0, [&](const Packet& t, const Packet& width, int count) {
        for (int i = 0; i < count; ++i) all.insert(all.end(), {t[i], width[i]});
    });
    return all;
}

auto about(const std::vector<double>& expected) { return Catch::Matchers::Approx(expected).margin(1e-5); }

}  // namespace

TEST_CASE("steps lie where the engines' formulas put them", "[diagnosis]") {
    CHECK_THAT(steps_along(8, {.count = 2}), about({2, 4, 6, 4}));
    CHECK_THAT(steps_along(8, {.count = 2, .place = 1}), about({4, 4, 8, 4}));
    CHECK_THAT(steps_along(8, {.count = 2, .power = 2, .place = 0}), about({0, 2, 2, 6}));
    CHECK_THAT(steps_along(8, {.count = 2, .is_trapezoid = true}), about({0, 2, 4, 4, 8, 2}));
    // t = (i + 0.3) / N and dt = t − previous, as in Hillaire's code
    CHECK_THAT(steps_along(10, {.count = 2, .place = 1.7}), about({1.5, 1.5, 6.5, 5}));
    // Half of the reach takes 2.5 steps, of which the last is short.
    CHECK_THAT(steps_along(50, {.count = 4, .reach_km = 100}), about({10, 20, 30, 20, 45, 10}));
}

TEST_CASE("a step's light is dimmed in closed form, or by a share of the step", "[diagnosis]") {
    for (const float depth : {1e-4F, 0.009F, 0.5F, 20.0F}) {
        const Packet through = std::exp(-depth);
        CHECK(Steps({.count = 1}, 0).escaping(depth, through)[0] == near(-std::expm1(-depth) / depth, 1e-4));
        CHECK(Steps({.count = 1, .dimming = 0.5}, 0).escaping(depth, through)[0] == near(std::exp(-depth / 2), 1e-4));
    }
}

TEST_CASE("the model's march gives the single scattering of quadrature, as its steps grow many", "[diagnosis]") {
    const Scene scene = rgb_scene({"sun.direction=[0, 24, 7]", "camera.position_m=[0, 0, 300]",
                                   "camera.elevation_deg=30", "camera.fov_deg=40", "camera.resolution=[2, 2]"});
    const MarchedSky sky({{scene, {2, 2, 4, 1}}});
    const auto error_with = [&](const Stepping& stepping) {
        const Hypothesis marched{
            .apply = [&](Theory& theory, const Hypothesis::Values&) { theory.marching.view = stepping; }};
        return sky.march({{&marched, {}}}, nullptr).air_single[2] /
                   earth::single_scattering(View(scene.camera).ray(0.5, 0.5), {0, 0.96, 0.28}, 2) -
               1;
    };
    CHECK(std::abs(error_with({})) < 0.01);
    CHECK(std::abs(error_with({.count = 200, .power = 2})) < 0.003);
    // The air thins along the ray, so the end of a step has too little of it. That error is of the first order.
    CHECK(error_with({.count = 200, .place = 1}) < -0.005);
    CHECK(error_with({.count = 400, .place = 1}) - error_with({.count = 800, .place = 1}) ==
          near((error_with({.count = 200, .place = 1}) - error_with({.count = 400, .place = 1})) / 2, 0.1));
}

}  // namespace airlight::test
