#include "math/constants.hpp"
#include "scene/camera.hpp"
#include "spectrum/colour.hpp"
#include "spectrum/spectrum.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/earth.hpp"
#include "support/rendering.hpp"

namespace airlight::test {

TEST_CASE("single scattering agrees with quadrature", "[tracer][slow]") {
    const Method method = GENERATE(Method::fast, Method::plain);
    const auto view = GENERATE(std::pair(40, probe_at(200, 10, 60)), std::pair(5, probe_at(4e5, -19.6, 70)));
    const Scene scene = rgb_scene({"render.max_order=1", "planet.albedo=0", "sun.angular_diameter_deg=0",
                                   "sun.elevation_deg=" + std::to_string(view.first)},
                                  {view.second});
    const ProbeValue found = measure(scene, method, method == Method::fast ? 12500 : 3000000)[0];
    for (std::size_t c = 0; c < 3; ++c) {
        const double exact = earth::single_scattering(probe_ray(view.second), direction_from_angles(view.first, 90), c);
        check_unbiased(estimate_of(found, c), {exact});
    }
}

TEST_CASE("with no air, spectral and rgb modes give the ground the same colour in the same units", "[tracer]") {
    const Overrides bare = {"atmosphere.preset=none", "planet.albedo=[0.4,0.3,0.2]", "sun.elevation_deg=90"};
    Scene spectral = parse_scene("", bare);
    Scene rgb = parse_scene("spectrum.mode = 'rgb'", bare);
    spectral.probes = rgb.probes = {probe_at(2, -90)};
    const ProbeValue found = measure(spectral, Method::fast, 25000)[0];
    const ProbeValue expected = measure(rgb, Method::fast, 16)[0];
    for (std::size_t c = 0; c < 3; ++c) check_unbiased(estimate_of(found, c), estimate_of(expected, c));
}

TEST_CASE("a spectral sky is the CIE's sum over the skies of single wavelengths", "[tracer][slow]") {
    Scene scene = parse_scene("sun.elevation_deg = 30");
    scene.probes = {probe_at(2, 30)};
    const ProbeValue spectral = measure(scene, Method::fast, 25000)[0];

    for (int nm = 360; nm <= 830; ++nm) scene.spectrum.wavelengths_nm.push_back(nm);
    const ProbeValue by_wavelength = measure(scene, Method::fast, 2500, 1)[0];
    const Vec3 colour = light_colour([&](double nm) { return by_wavelength.radiance.at(std::lround(nm) - 360); });

    // Eight wavelengths share each path, so their errors are summed before they are squared.
    std::array<double, 3> variance{};
    for (int first = 0; first < 471; first += 8) {
        Vec3 error;
        for (int i = first; i < std::min(first + 8, 471); ++i)
            error = error + by_wavelength.std_error[i] * colour_of_wavelength(360 + i);
        variance = {variance[0] + error.x * error.x, variance[1] + error.y * error.y, variance[2] + error.z * error.z};
    }
    check_consistent(estimate_of(spectral, 0), {colour.x, std::sqrt(variance[0])});
    check_unbiased(estimate_of(spectral, 1), {colour.y, std::sqrt(variance[1])});
    check_consistent(estimate_of(spectral, 2), {colour.z, std::sqrt(variance[2])});
}

TEST_CASE("a sun far smaller than a pixel still gives that pixel all its light", "[tracer][slow]") {
    const Method method = GENERATE(Method::fast, Method::realtime);
    const Scene scene = rgb_scene({"atmosphere.preset=none", "camera.resolution=[5,5]", "camera.fov_deg=5",
                                   "camera.elevation_deg=10.1", "sun.angular_diameter_deg=0.3"});
    const Estimate pixel = mean_of(draw(scene, method, 200000), 0, 2, 2, 1, 1);
    const double solid_angle = std::pow(2 * std::tan(radians(2.5)) / 5, 2);
    check_consistent(pixel, {1 / solid_angle}, method == Method::fast ? 2e-4 : 0.02);
}

TEST_CASE("the depth channel holds the distance to the ground", "[tracer]") {
    const Method method = GENERATE(Method::fast, Method::realtime);
    const Image image =
        draw(rgb_scene({"atmosphere.preset=none", "camera.resolution=[1,3]", "camera.elevation_deg=-30"}), method, 1);
    CHECK(image.depth[0] == Image::no_surface);
    CHECK(image.depth[1] == near(4, 1e-5));
}

TEST_CASE("a probe of limited reach gives the near part of the light, and the rest comes through it",
          "[tracer][slow]") {
    const Method method = GENERATE(Method::fast, Method::plain);
    Probe near_part = probe_at(0, 90);
    near_part.reach_m = 6000;
    const std::vector<ProbeValue> found =
        measure(rgb_scene({"sun.elevation_deg=50"}, {near_part, probe_at(6000, 90), probe_at(0, 90)}), method,
                method == Method::fast ? 5000 : 1000000);
    const double through = std::exp(-earth::optical_depth({{0, 0, 0}, {0, 0, 1}}, 6000, 2));
    const Estimate whole = {found[0].radiance[2] + through * found[1].radiance[2],
                            std::hypot(found[0].std_error[2], through * found[1].std_error[2])};
    // The plain estimator would need a minute to resolve 1%.
    if (method == Method::fast) check_unbiased(whole, estimate_of(found[2], 2));
    check_consistent(whole, estimate_of(found[2], 2));
}

}  // namespace airlight::test
