#include <fmt/format.h>

#include "math/constants.hpp"
#include "scene/camera.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/earth.hpp"
#include "support/phases.hpp"
#include "support/rendering.hpp"
#include "tracer/media/phase/phase_function.hpp"

namespace airlight::test {
namespace {

Overrides single_scattering_only() {
    return fine_tables() + Overrides{"render.max_order=1", "planet.albedo=0", "sun.angular_diameter_deg=0"};
}

std::vector<std::string> passes_run(const Scene& scene) {
    std::vector<std::string> names;
    for (const PassTime& pass : shared_gpu().render(scene).report.passes) names.push_back(pass.name);
    return names;
}

}  // namespace

TEST_CASE("with fine tables, the GPU's single scattering is within 0.5% of quadrature", "[realtime][slow]") {
    const double sun = GENERATE(60, 10, 2);
    std::vector<Probe> probes;
    for (const double altitude : {200.0, 3e4, 4e5}) {
        for (const double elevation : {-60.0, -19.5, -2.0, 1.0, 5.0, 30.0, 90.0}) {
            for (const double azimuth : {90, 110, 270}) probes.push_back(probe_at(altitude, elevation, azimuth));
        }
    }
    const Scene scene =
        rgb_scene(single_scattering_only() + Overrides{fmt::format("sun.elevation_deg={}", sun)}, probes);
    const std::vector<ProbeValue> found = measure(scene, Method::realtime, 0);
    for (std::size_t i = 0; i < probes.size(); ++i) {
        for (std::size_t c = 0; c < 3; ++c) {
            CAPTURE(sun, probes[i].position_m[2], probes[i].elevation_deg, probes[i].azimuth_deg, c);
            const double exact = earth::single_scattering(probe_ray(probes[i]), direction_from_angles(sun, 90), c);
            // A path that ends in the planet's shadow holds almost no light, and is held to the sky's scale.
            CHECK(found[i].radiance[c] == near(exact, 0.005).margin(1e-7));
        }
    }
}

TEST_CASE("with fine tables, the GPU's single-scattered image is the reference's in every projection",
          "[realtime][slow]") {
    const std::string projection = GENERATE("perspective", "equirectangular", "fisheye", "orthographic");
    const Scene scene =
        rgb_scene(single_scattering_only() +
                  Overrides{"camera.projection=" + projection, "camera.resolution=[12,8]", "camera.roll_deg=20",
                            "camera.position_m=[0,0,3000]", "camera.width_m=4000", "camera.azimuth_deg=140",
                            "realtime.aerial_size=[128,128,64]", "realtime.pixel_samples=32", "sun.elevation_deg=30"});
    const Image found = draw(scene, Method::realtime, 0);
    const Image expected = draw(scene, Method::fast, 20000);
    check_same_image(found, expected, 0.005);
    check_consistent(mean_of(found, 2, 0, 0, 12, 8), mean_of(expected, 2, 0, 0, 12, 8), 0.003);
}

TEST_CASE("the shaders' phase functions and densities are the scene's", "[realtime]") {
    const std::string phase = GENERATE(from_range(phase_examples()));
    const Scene scene =
        rgb_scene({"render.max_order=1", "sun.elevation_deg=90", "planet.radius_km=1e8", "realtime.min_steps=400",
                   "realtime.max_steps=400", "realtime.sky_view_size=[4,512]"},
                  {probe_at(0, 20), probe_at(0, 45), probe_at(0, 75)}, R"([[atmosphere.constituent]]
        scattering_per_km = 1e-6
        density = { type = "table", altitudes_km = [10, 20, 50], values = [0, 2, 0] }
        phase = )" + phase);
    const auto function = make_phase_function(scene.atmosphere.constituents[0].phase);
    const std::vector<ProbeValue> found = measure(scene, Method::realtime, 0);
    for (std::size_t i = 0; i < found.size(); ++i) {
        CAPTURE(phase, i);
        const double mu = std::sin(radians(scene.probes[i].elevation_deg));
        CHECK(found[i].radiance[0] == near(40e-6 / mu * function->density(mu), 0.003));  // thin, flat air
    }
}

TEST_CASE("the standard sky is within a tenth of the reference at noon", "[realtime][slow]") {
    const Scene scene = rgb_scene({"sun.elevation_deg=60"}, {probe_at(200, 90), probe_at(200, 5), probe_at(200, -30)});
    check_consistent(measure(scene, Method::realtime, 0), measure(scene, Method::fast, 100000), 0.1);
}

TEST_CASE("each listed wavelength is drawn as it would be alone", "[realtime]") {
    const auto last = [](const std::string& list) {
        const Scene scene = rgb_scene({"spectrum.wavelengths_nm=" + list}, {probe_at(2, 20)});
        return measure(scene, Method::realtime, 0)[0].radiance.back();
    };
    CHECK(last("[400, 450, 500, 550, 600]") == last("[600]"));
}

TEST_CASE("the distant sky light is the mean radiance over the sphere", "[realtime]") {
    const Scene scene = rgb_scene({"atmosphere.preset=none", "environment.radiance=2", "planet.albedo=0.5",
                                   "sun.irradiance=0", "camera.resolution=[1,1]"});
    CHECK(shared_gpu().render(scene).distant_sky_light[0] == near((2 + 1) / 2.0, 2e-3));
}

TEST_CASE("only the passes whose inputs have changed run again", "[realtime]") {
    using Names = std::vector<std::string>;
    Overrides changes = {"camera.resolution=[8,8]", "planet.radius_km=6000"};
    const auto after = [&](const std::string& change) {
        changes.push_back(change);
        return passes_run(rgb_scene(changes));
    };
    CHECK(after("planet.radius_km=6001") == Names{"transmittance", "multiple scattering", "sky view",
                                                  "aerial perspective", "distant sky light", "composite"});
    CHECK(after("sun.irradiance=5").size() <= 1);  // the composite, if it took more than one dispatch
    CHECK(after("camera.azimuth_deg=5") == Names{"aerial perspective", "composite"});
    CHECK(after("sun.elevation_deg=5") == Names{"sky view", "aerial perspective", "distant sky light", "composite"});
    CHECK(after("planet.albedo=0.1").front() == "multiple scattering");
}

TEST_CASE("the passes' times account for a frame, even after meshes have been drawn", "[realtime][slow]") {
    if (!shared_gpu().device_name().starts_with("llvmpipe")) return;  // beside a real GPU, the host's work is the most
    shared_gpu().render(rgb_scene({"camera.resolution=[8,8]"}, {}, "[[mesh]]\ntype = 'box'"));
    std::vector<double> shares;
    for (int sun = 11; sun <= 15; ++sun) {
        const Overrides keys = {"camera.resolution=[8,8]", fmt::format("sun.elevation_deg={}", sun)};
        const FrameReport report = shared_gpu().render(rgb_scene(fine_tables() + keys)).report;
        double seconds = 0;
        for (const PassTime& pass : report.passes) seconds += pass.milliseconds / 1000;
        shares.push_back(seconds / report.seconds);
    }
    CAPTURE(shares);
    std::sort(shares.begin(), shares.end());
    CHECK(shares[2] > 0.5);
    CHECK(shares.back() <= 1);
}

TEST_CASE("an image drawn in strips has no seam", "[realtime][slow]") {
    const Image image =
        draw(rgb_scene({"camera.resolution=[2048,1100]", "camera.elevation_deg=50"}), Method::realtime, 0);
    for (int y = 1000; y < 1100; ++y) {
        CHECK(image.radiance[image.index(9, y, 1)] == near(image.radiance[image.index(9, y - 1, 1)], 0.003));
    }
}

TEST_CASE("an unknown device is refused with a list of those there are", "[realtime]") {
    CHECK_THROWS_WITH(RealtimeRenderer({.device = "abacus"}), has("abacus") && has(shared_gpu().device_name()));
}

}  // namespace airlight::test
