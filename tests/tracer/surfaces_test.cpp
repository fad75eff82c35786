#include <fmt/format.h>

#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/chi_square.hpp"
#include "support/folder.hpp"
#include "support/night.hpp"
#include "tracer/surfaces/gloss.hpp"

namespace airlight::test {
namespace {

std::string sheet_at(double height, const std::string& material) {
    return fmt::format(
        "[[mesh]]\ntype = 'sheet'\nposition_m = [0.1, 0.2, {}]\nsize_m = [8, 8, 0]\nmaterial = {{ {} }}\n", height,
        material);
}

}  // namespace

TEST_CASE("GGX is sampled by its density", "[tracer]") {
    const Gloss gloss{1, {0, 0, 1}, {0.8, 0, 0.6}, 0.4};
    // Measured from the direction opposite the view, where the density has its only singular point.
    const auto ring = [&](double c) {
        return 2 * simpson(
                       [&](double turn) {
                           return pi * gloss.pdf(direction_about(gloss.view, c, std::sqrt(1 - c * c), turn));
                       },
                       0, 1, 200);
    };
    std::vector<double> sums = {0};
    for (int i = 0; i < 4000; ++i) sums.push_back(sums.back() + ring(-1 + (i + 0.5) / 2000) / 2000);
    CHECK(sums.back() == near(1, 1e-3));
    const auto uniformised = [&](Random& random) {
        const double place = std::min((dot(gloss.sample(random), gloss.view) + 1) * 2000, 3999.999);
        return std::lerp(sums[static_cast<int>(place)], sums[static_cast<int>(place) + 1], place - std::floor(place)) /
               sums.back();
    };
    check_sampler(
        uniformised, [](double) { return 1.0; }, 0, 1);
}

TEST_CASE("diffuse and glossy sheets reflect the sun by their formulas", "[tracer][slow]") {
    const Method method = GENERATE(Method::fast, Method::realtime);
    const auto seen = [&](const std::string& material) {
        const Scene scene = night(sheet_at(1, material), {probe_at(2, -30, 90)},
                                  {"sun.irradiance=2", "sun.elevation_deg=30", "sun.angular_diameter_deg=0"});
        return estimate_of(measure(scene, method, 16)[0], 0);
    };
    check_unbiased(seen("albedo = 0.6"), {0.6 / pi});
    // In the mirror direction D is 1 / πα², with α = 0.25, and Schlick's term is 0.5⁵.
    const double masking = 2 / (1 + std::sqrt(1 + 3 * 0.0625));
    const auto highlight = [&](double head_on) {
        return (head_on + (1 - head_on) / 32) * square(masking) / (pi * 0.0625);
    };
    check_unbiased(seen("type = 'ggx', albedo = 0.6, metallic = 1"), {highlight(0.6)});
    check_unbiased(seen("type = 'ggx', albedo = 0.6"), {highlight(0.04) + 0.6 / pi * square(0.96 * 31 / 32)});
}

TEST_CASE("transparent sheets show and shadow what is behind them by their opacities", "[tracer][slow]") {
    const Method method = GENERATE(Method::fast, Method::plain, Method::realtime);
    const Scene scene = night(sheet_at(1.5, "albedo = 0, opacity = 0.25") + sheet_at(1, "albedo = 0, opacity = 0"),
                              {probe_at(2, -90)}, {"sun.irradiance=1", "sun.elevation_deg=90", "planet.albedo=1"});
    check_unbiased(estimate_of(measure(scene, method, 200000)[0], 0), {0.75 * 0.75 / pi}, 1e-3);
}

TEST_CASE("white meshes, transparent or not, vanish in a furnace of fog", "[tracer][slow]") {
    const Scene scene = night(sheet_at(1.5, "albedo = 1, opacity = 0.5") +
                                  "[[mesh]]\ntype = 'box'\nmaterial.albedo = 1\n"
                                  "[fog]\nextinction_per_km = [10, 30, 60]\nalbedo = 1\nradius_km = 0.02",
                              {probe_at(2, -70)}, {"environment.radiance=1", "planet.albedo=1"});
    check_unbiased(estimate_of(measure(scene, Method::fast, 150000)[0], 1), {1});
}

TEST_CASE("a mesh far from the origin or the camera neither shadows itself nor leaks", "[tracer]") {
    const double far = GENERATE(0.0, 1e5, 1e9);
    std::vector<Probe> probes;
    for (int i = 0; i < 50; ++i) probes.push_back(probe_along({far + 0.01 * i, 0.003 * i, far + 20}, {0, 0, -1}));
    probes.push_back(probe_along({far, 0, far + 10.002}, {0, 0, -1}));
    const std::string sheet =
        "[[mesh]]\ntype = 'sheet'\nelevation_deg = 60\nsize_m = [9, 9, 0]\nposition_m = [{}, 0, {}]\n";
    const Scene scene =
        night(fmt::format(fmt::runtime(sheet), far, far + 10.004) + fmt::format(fmt::runtime(sheet), far, far + 10),
              probes, {"sun.irradiance=1", "sun.elevation_deg=90", "sun.angular_diameter_deg=0", "render.max_order=1"});
    const std::vector<ProbeValue> found = measure(scene, Method::fast, 2);
    for (int i = 0; i < 50; ++i) CHECK(found[i].radiance[0] == near(0.3 * 0.5 / pi, 1e-5));
    CHECK(found.back().radiance[0] == 0);  // the lower sheet, 2 mm under the upper one
}

TEST_CASE("both renderers put a textured mesh in the same place, in every projection", "[tracer][slow]") {
    const std::string projection = GENERATE("perspective", "equirectangular", "fisheye", "orthographic");
    const Folder folder;
    write_png({2, 2, {255, 0, 0, 0, 255, 0, 0, 0, 255, 255, 255, 255}}, folder / "a.png");
    const Scene scene = night(sheet_at(1, fmt::format("texture = '{}'", (folder / "a.png").string())),
                              {probe_along({-1.9, 2.2, 2}, {0, 0, -1})},
                              {"sun.irradiance=1", "sun.elevation_deg=50", "camera.projection=" + projection,
                               "camera.resolution=[24,16]", "camera.elevation_deg=-50", "camera.position_m=[-2,1,5]",
                               "camera.width_m=10", "realtime.pixel_samples=8", "sun.angular_diameter_deg=0"});
    const ProbeValue north_west = measure(scene, Method::fast, 2)[0];
    CHECK(north_west.radiance[0] == near(std::sin(radians(50)) / pi, 1e-4));
    CHECK(north_west.radiance[1] < 1e-5);
    const Image expected = draw(scene, Method::fast, 2000);
    const Image found = draw(scene, Method::realtime, 0);
    for (int block = 0; block < 24; ++block) {
        const auto red = [&](const Image& image) {
            return mean_of(image, 0, block % 6 * 4, block / 6 * 4, 4, 4).value;
        };
        CHECK(red(found) == Approx(red(expected)).margin(0.004));
    }
}

TEST_CASE("layers split the light by order and by where it last scattered", "[tracer][slow]") {
    const Overrides lit = {"sun.elevation_deg=40", "fog.extinction_per_km=3"};
    const std::vector<Probe> probes = {probe_at(100, -90)};
    const ProbeValue whole =
        measure(rgb_scene(lit + Overrides{"render.layers=['orders','inscatter','transmittance']"}, probes),
                Method::fast, 50000)[0];
    const auto layer = [&](const std::string& name) {
        const Layer& found =
            *std::find_if(whole.layers.begin(), whole.layers.end(), [&](const Layer& one) { return one.name == name; });
        return Estimate{found.values.at(1), found.error.at(1)};
    };
    REQUIRE(whole.layers.size() == 7);
    double sum = 0;
    for (const char* name : {"order0", "order1", "order2", "order3", "higher_orders"}) sum += layer(name).value;
    CHECK(sum == near(whole.radiance[1], 1e-5));
    check_unbiased(
        layer("order1"),
        estimate_of(measure(rgb_scene(lit + Overrides{"render.max_order=1"}, probes), Method::fast, 50000, 1)[0], 1));

    const double depth = 0.09 * -std::expm1(-100.0 / 30) + 13.558e-3 * 8 * -std::expm1(-0.1 / 8) +
                         4.44e-3 * 1.2 * -std::expm1(-0.1 / 1.2);
    check_unbiased(layer("transmittance"), {std::exp(-depth)});
    const Estimate ground = estimate_of(measure(rgb_scene(lit, {probe_at(0.001, -90)}), Method::fast, 50000, 2)[0], 1);
    check_consistent(estimate_of(whole, 1), {layer("inscatter").value + std::exp(-depth) * ground.value, ground.error});
}

TEST_CASE("a cached sky lights the ground as the air does, has no aerial perspective, and says so", "[tracer][slow]") {
    const std::string mode = GENERATE("rgb", "spectral");
    const Overrides day = {"spectrum.mode=" + mode, "sun.elevation_deg=30", "camera.resolution=[1,1]"};
    const Overrides cached = day + Overrides{"render.sky=cached", "render.sky_cache_samples=512"};
    const std::vector<ProbeValue> found =
        measure(rgb_scene(cached, {probe_at(2, -90), probe_at(9000, -90)}), Method::fast, 25000);
    check_consistent({found[0]}, measure(rgb_scene(day, {probe_at(2, -90)}), Method::fast, 25000), 0.01);
    check_consistent({found[1]}, {found[0]});
    const Image image =
        draw(rgb_scene(day + Overrides{"render.sky=cached", "render.sky_cache_samples=2"}), Method::fast, 1);
    CHECK_THAT(std::get<std::string>(image.metadata.at("sky")), has("no aerial perspective"));
}

}  // namespace airlight::test
