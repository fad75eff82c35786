#include <fmt/format.h>

#include "airlight/compare.hpp"
#include "airlight/fit.hpp"
#include "math/constants.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/folder.hpp"
#include "support/rendering.hpp"

namespace airlight::test {
namespace {

/// Lavapipe takes seconds to solve the full grid.
Overrides small_grid() { return {"realtime.directional_size=[32,12]", "realtime.directional_directions=[18,6]"}; }

std::vector<Probe> round_the_sky() {
    return {probe_at(200, 80), probe_at(200, 30), probe_at(200, 5, 90), probe_at(200, 5, 270), probe_at(8000, -30)};
}

double mean_error(const std::vector<ProbeValue>& found, const std::vector<ProbeValue>& truth) {
    double sum = 0;
    for (std::size_t i = 0; i < 3 * truth.size(); ++i)
        sum += std::abs(found[i / 3].radiance[i % 3] / truth[i / 3].radiance[i % 3] - 1);
    return sum / static_cast<double>(3 * truth.size());
}

double mean_error(const Scene& scene, const std::vector<ProbeValue>& truth) {
    return mean_error(measure(scene, Method::realtime, 0), truth);
}

bool ran(const FrameReport& report, const std::string& pass) {
    return std::any_of(report.passes.begin(), report.passes.end(),
                       [&](const PassTime& time) { return time.name == pass; });
}

}  // namespace

TEST_CASE("the high sky is within 1.5% by day and 4% at twilight, from one solution", "[realtime][slow]") {
    bool first = true;
    for (const double elevation : {45.0, 5.0, -6.0, -11.0}) {
        const Scene scene =
            rgb_scene({fmt::format("sun.elevation_deg={}", elevation), "realtime.quality=high"}, round_the_sky());
        const RealtimeProbes found = shared_gpu().probe(scene);
        CAPTURE(elevation);
        CHECK(mean_error(found.probes, measure(scene, Method::fast, elevation > 0 ? 500 : 5000)) <
              (elevation > 0 ? 0.015 : 0.04));
        CHECK(ran(found.report, "multiple scattering") == std::exchange(first, false));
    }
}

TEST_CASE("a thick white furnace stays white under the high sky, in a few sweeps", "[realtime][slow]") {
    const Scene scene = rgb_scene(
        small_grid() + Overrides{"sun.irradiance=0", "environment.radiance=1", "planet.albedo=1",
                                 "realtime.quality=high", "atmosphere.constituent.air.scattering_per_km=[0.1,0.3,0.6]",
                                 "atmosphere.constituent.aerosol.absorption_per_km=0",
                                 "atmosphere.constituent.ozone.absorption_per_km=0"},
        round_the_sky());
    CHECK(mean_error(scene, std::vector(5, ProbeValue{.radiance = {1, 1, 1}})) < 0.02);
}

TEST_CASE("the precomputed sky has the orders asked for, and is the same for a fixed sun and from a folder",
          "[realtime][slow]") {
    const Overrides sky = small_grid() + Overrides{"realtime.sky=precomputed", "realtime.orders=2",
                                                   "sun.elevation_deg=20", "camera.resolution=[24,16]"};
    const Scene scene = rgb_scene(sky, round_the_sky());
    const std::vector<ProbeValue> truth =
        measure(rgb_scene(sky + Overrides{"render.max_order=2"}, round_the_sky()), Method::fast, 100000);
    CHECK(mean_error(scene, truth) < 0.025);
    const Image moving = draw(scene, Method::realtime, 0);
    const FrameReport moved =
        shared_gpu().render(rgb_scene(sky + Overrides{"sun.elevation_deg=40", "camera.position_m=[0,0,900]"})).report;
    CHECK((ran(moved, "sky view") && ran(moved, "ground radiance") && !ran(moved, "precomputing") &&
           !ran(moved, "multiple scattering")));

    const Folder folder;
    const Overrides fixed = sky + Overrides{"realtime.baked_sun=fixed"};
    CHECK(compare(moving, draw(rgb_scene(fixed), Method::realtime, 0), 0).max_error < 1e-3);
    shared_gpu().bake(rgb_scene(fixed), folder / "baked");
    const Overrides loaded = fixed + Overrides{"realtime.baked=" + (folder / "baked").string()};
    const RealtimeImage from_folder = shared_gpu().render(rgb_scene(loaded));
    CHECK(!ran(from_folder.report, "precomputing"));
    CHECK(compare(moving, from_folder.image, 0).max_error < 1e-3);

    CHECK_THROWS_WITH(shared_gpu().render(rgb_scene(loaded + Overrides{"planet.albedo=0.5"})),
                      has("another atmosphere"));
    CHECK_THROWS_WITH(shared_gpu().render(rgb_scene(loaded + Overrides{"sun.elevation_deg=50"})),
                      has("with the sun at 20°"));
    CHECK_THROWS_WITH(shared_gpu().render(rgb_scene(loaded + Overrides{"camera.position_m=[0,0,4e5]"})),
                      has("within the air"));
    folder.write("baked/scattering.dds", folder.read("baked/scattering.dds").substr(0, 999));
    CHECK_THROWS_WITH(shared_gpu().render(rgb_scene(loaded)), has("scattering.dds: it is damaged"));
}

TEST_CASE("a linear latitude draws the same sky", "[realtime][slow]") {
    const Overrides view = {"camera.resolution=[24,16]", "camera.position_m=[0,0,3000]", "sun.elevation_deg=30"};
    const Image usual = draw(rgb_scene(view), Method::realtime, 0);
    CHECK(compare(usual, draw(rgb_scene(view + Overrides{"realtime.sky_view_mapping=linear"}), Method::realtime, 0), 0)
              .mean_error < 0.005);
}

TEST_CASE("the high sky has the colours of a spectral one from noon to dusk, and keeps those of paints",
          "[realtime][slow]") {
    const double elevation = GENERATE(70.0, 12.0, 0.0, -7.0);
    const Overrides spectral = {"spectrum.mode=spectral", fmt::format("sun.elevation_deg={}", elevation),
                                "sun.irradiance={builtin='solar'}", "realtime.quality=high"};
    Scene scene = rgb_scene(spectral, round_the_sky());
    CAPTURE(elevation);
    check_consistent(measure(scene, Method::realtime, 0), measure(scene, Method::fast, 4000), 0.04);
    if (elevation < 70) return;
    scene = rgb_scene(spectral + Overrides{"planet.albedo=[0.7,0.2,0.1]"}, {probe_at(2, -90)});
    check_consistent(measure(scene, Method::realtime, 0), measure(scene, Method::fast, 4000), 0.1);
}

TEST_CASE("two layers of cloud light and shade each other as their sum does", "[realtime][slow]") {
    const auto under = [](const std::string& layers) {
        return measure(
            rgb_scene({"sun.elevation_deg=45"}, {probe_at(2, -90), probe_at(2, 70, 200), probe_at(5000, -70)},
                      "clouds = [" + layers + "]"),
            Method::realtime, 0);
    };
    const auto layer = [](double bottom, double thickness) {
        return fmt::format("{{ shape = 'uniform', bottom_km = {}, thickness_km = {}, extinction_per_km = 20 }}", bottom,
                           thickness);
    };
    check_consistent(under(layer(1.6, 0.4) + ", " + layer(1, 0.6)), under(layer(1, 1)), 0.1);
}

TEST_CASE("the dome follows its formula, and a fit recovers it", "[realtime][slow]") {
    const Overrides dome = {"realtime.sky=dome", "sun.elevation_deg=30", "sun.angular_diameter_deg=0",
                            "camera.resolution=[24,16]", "camera.elevation_deg=35"};
    const std::vector<ProbeValue> found = measure(
        rgb_scene(dome, {probe_at(2, 30, 270), probe_at(2, -50, 270), probe_at(2, 40, 90)}), Method::realtime, 0);
    CHECK(found[0].radiance[0] == near((0.8 + 0.2) / 2, 1e-4));
    CHECK(found[1].radiance[1] == near(0.9, 1e-4));
    CHECK(found[2].radiance[2] ==
          near(1 - 0.2 * std::sin(radians(40)) + 0.5 * 0.7 * std::pow(std::cos(radians(10)), 32), 1e-3));

    const Image planted =
        draw(rgb_scene(dome + Overrides{"realtime.dome={zenith_colour=[0.1,0.3,0.5],exponent=0.5,glow_power=8}"}),
             Method::realtime, 0);
    const Dome fitted =
        fit_dome(rgb_scene(dome), planted, [](const Scene& scene) { return shared_gpu().render(scene).image; });
    CHECK((fitted.exponent == 0.5 && fitted.glow_power == 8));
    CHECK(fitted.zenith_colour[1] == near(0.3, 1e-3));
}

TEST_CASE("the sky light is captured again only when the sky changes", "[realtime][slow]") {
    const auto captures = [](const Overrides& change) {
        const Overrides base = {"camera.resolution=[4,4]", "mesh=[{type='box',position_m=[9,0,0]}]",
                                "sun.elevation_deg=33"};
        return ran(shared_gpu().render(rgb_scene(base + change)).report, "sky light");
    };
    CHECK(captures({}));
    CHECK_FALSE(captures({"camera.position_m=[-5,3,40]", "camera.azimuth_deg=10"}));
    CHECK(captures({"sun.elevation_deg=34"}));
}

}  // namespace airlight::test
