#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/night.hpp"

namespace airlight::test {

TEST_CASE("a mountain before the sun lets no glow through, and its shadow cuts a shaft", "[edge_cases][shafts][slow]") {
    const Method method = GENERATE(from_range(methods()));
    const std::string mountain =
        "[[mesh]]\ntype = 'box'\nposition_m = [4000, 0, 0]\nsize_m = [200, 2000, 3000]\nmaterial.albedo = 0";
    const Overrides haze = {"render.max_order=1",       "atmosphere.constituent.aerosol.scattering_per_km=0.05",
                            "realtime.shaft_steps=200", "realtime.max_steps=200",
                            "camera.resolution=[5,5]",  "camera.fov_deg=8"};
    const Image toward_sun = draw(rgb_scene(haze, {}, mountain), method, 64);
    CHECK(*std::max_element(toward_sun.radiance.begin(), toward_sun.radiance.end()) < 1e-7);

    // Straight up, the shadow hides the air below 2300 m, and leaves the light from above that.
    const Estimate shadowed = estimate_of(measure(rgb_scene(haze, {probe_at(2, 90)}, mountain), method, 50000)[0], 1);
    const double edge = 3000 - 3900 * 0.176327;  // tan 10°
    const double depth = 13.558e-3 * 8 * -std::expm1(-edge / 8000) + 0.050444 * 1.2 * -std::expm1(-edge / 1200);
    const Estimate above = estimate_of(measure(rgb_scene(haze, {probe_at(edge, 90)}), method, 50000)[0], 1);
    check_consistent(shadowed, {above.value * std::exp(-depth), above.error}, method == Method::fast ? 1e-3 : 0.02);
}

TEST_CASE("two suns give the sum of their images", "[edge_cases][slow]") {
    const Method method = GENERATE(from_range(methods()));
    const Overrides view = {"camera.resolution=[8,6]", "camera.fov_deg=90"};
    const Image both =
        draw(rgb_scene(view, {},
                       "[[light]]\ntype = 'directional'\nelevation_deg = 25\nazimuth_deg = 70\nirradiance = [3, 2, 1]"),
             method, 512);
    Image sum = draw(rgb_scene(view), method, 512, 1);
    const Image second =
        draw(rgb_scene(view + Overrides{"sun.elevation_deg=25", "sun.azimuth_deg=70", "sun.irradiance=[3,2,1]"}),
             method, 512, 2);
    for (std::size_t i = 0; i < sum.radiance.size(); ++i) {
        sum.radiance[i] += second.radiance[i];
        sum.error[i] = std::hypot(sum.error[i], second.error[i]);
    }
    check_same_image(both, sum, 1e-5);
}

TEST_CASE("a ray through a point light, from one, or level in fog is finite", "[edge_cases][any_sky][slow]") {
    const Method method = GENERATE(from_range(methods({Method::fast, Method::plain, Method::realtime})));
    const Scene scene =
        night("fog.extinction_per_km = 10\n[[light]]\nposition_m = [0, 40, 2]",
              {probe_at(2, 0), probe_at(2, 0, 180), probe_at(2, 1e-13), probe_along({0, 40, 2}, {1, 0, 0})});
    for (const ProbeValue& value : measure(scene, method, 20000)) CHECK(value.radiance[0] > 0);
}

}  // namespace airlight::test
