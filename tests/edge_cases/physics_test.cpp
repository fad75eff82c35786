#include <fmt/format.h>

#include "math/constants.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/chi_square.hpp"
#include "support/rendering.hpp"

namespace airlight::test {
namespace {

Scene scaled_by(Scene scene, double k) {
    for (double* length : {&scene.planet.radius_km, &scene.atmosphere.height_km, &scene.camera.position_m[2],
                           &scene.realtime.aerial_range_km, &scene.realtime.max_steps_distance_km}) {
        *length *= k;
    }
    for (Constituent& one : scene.atmosphere.constituents) {
        for (double* length : {&one.density.scale_height_km, &one.density.center_km, &one.density.half_width_km})
            *length *= k;
        for (Spectrum* spectrum : {&one.scattering_per_km, &one.absorption_per_km}) {
            spectrum->value /= k;
            if (auto& rgb = spectrum->rgb) rgb = {(*rgb)[0] / k, (*rgb)[1] / k, (*rgb)[2] / k};
        }
    }
    return checked(scene);
}

/// Half floats hold a table's values to this.
double slack_of(Method method) { return method == Method::realtime ? 3e-3 : 2e-4; }

}  // namespace

TEST_CASE("lengths times k with coefficients over k give the same image", "[edge_cases][any_sky][slow]") {
    const Method method = GENERATE(from_range(methods()));
    const Scene scene = rgb_scene({"camera.resolution=[8,8]", "camera.position_m=[0,0,500]", "camera.azimuth_deg=140"});
    const Image expected = draw(scene, method, 256);
    for (const double radius_km : {0.1, 70000.0}) {
        check_same_image(draw(scaled_by(scene, radius_km / 6360), method, 256), expected, slack_of(method));
    }
}

TEST_CASE("without scattering, ground radiance is albedo × irradiance × cosine / π, times the transmittances",
          "[edge_cases][slow]") {
    const Method method = GENERATE(from_range(methods({Method::fast, Method::plain, Method::realtime})));
    const auto air = GENERATE(std::pair("atmosphere.preset = 'none'", 0.0),
                              std::pair("[[atmosphere.constituent]]\nscattering_per_km = [0, 0.01, 0.03]", 0.0),
                              std::pair("[[atmosphere.constituent]]\nabsorption_per_km = [0.02, 0, 0.2]", 0.02));
    const Scene scene = rgb_scene({"sun.elevation_deg=30", "sun.irradiance=5"}, {probe_at(8000, -90)}, air.first);
    const auto slant_density = [](double km) {
        return std::exp((6360 - std::sqrt(6360 * 6360 + km * (6360 + km))) / 8);
    };
    const double depth = air.second * (simpson(slant_density, 0, 195, 400) + 8 * (1 - std::exp(-1)));  // down, then up
    check_unbiased(estimate_of(measure(scene, method, method == Method::fast ? 20000 : 600000)[0], 0),
                   {0.3 * 5 * 0.5 / pi * std::exp(-depth)}, slack_of(method));
}

TEST_CASE("both estimators agree in thick haze and with sharp phase functions", "[edge_cases][slow]") {
    const std::string change = "atmosphere.constituent.aerosol." +
                               std::string(GENERATE("scattering_per_km=0.3996", "phase.g=0.99", "phase.g=-0.99"));
    const Scene scene = rgb_scene({change, "sun.elevation_deg=40"}, {probe_at(200, 20), probe_at(200, -40)});
    CAPTURE(change);
    CHECK(measure(scene, Method::realtime, 0)[0].radiance[2] > 0);
    if (methods().front() == Method::realtime) return;
    check_consistent(measure(scene, Method::fast, 10000), measure(scene, Method::plain, 400000, 1));
}

TEST_CASE("majorants ten times as large give the same mean", "[edge_cases][reference_only][slow]") {
    const Method method = GENERATE(Method::fast, Method::plain);
    const auto with = [&](int scale) {
        const Scene scene =
            rgb_scene({"sun.elevation_deg=60", fmt::format("render.majorant_scale={}", scale)}, {probe_at(200, 10)});
        return estimate_of(measure(scene, method, method == Method::fast ? 7500 : 1200000, scale)[0], 2);
    };
    check_unbiased(with(10), with(1));
}

TEST_CASE("a white furnace stays white", "[edge_cases][slow]") {
    const Method method = GENERATE(from_range(methods({Method::fast, Method::plain, Method::realtime})));
    const Image image =
        draw(rgb_scene({"sun.irradiance=0", "environment.radiance=1", "planet.albedo=1",
                        "atmosphere.constituent.aerosol.absorption_per_km=0",
                        "atmosphere.constituent.ozone.absorption_per_km=0", "camera.position_m=[0,0,1000]",
                        "camera.projection=equirectangular", "camera.resolution=[8,8]", "realtime.orders=64"}),
             method, 3000);
    Image white = Image::blank(8, 8, image.channels);
    std::fill(white.radiance.begin(), white.radiance.end(), 1);
    check_same_image(image, white, method == Method::realtime ? 0.01 : 2e-4);
    for (std::size_t c = 0; c < 3; ++c) check_unbiased(mean_of(image, c, 0, 0, 8, 8), {1}, slack_of(method));
}

TEST_CASE("order 0 shows only emitters, and the orders sum to the whole", "[edge_cases][slow]") {
    const Method method = GENERATE(from_range(methods()));
    const auto up_to = [&](const std::string& order) {
        const Scene scene = rgb_scene({"sun.elevation_deg=40", "render.max_order=" + order},
                                      {probe_at(2, 20), probe_at(2, -20), probe_at(2, 40, 90)});
        return measure(scene, method, 5000);
    };
    const std::vector<ProbeValue> emitters = up_to("0");
    CHECK(emitters[0].radiance[2] == 0);
    CHECK(emitters[1].radiance[2] == 0);
    CHECK(emitters[2].radiance[2] > 1000);

    double sum = 0;
    double last_order = infinity;
    for (const char* order : {"1", "2", "3", "4"}) {
        const double this_order = up_to(order)[0].radiance[2] - sum;
        CHECK((this_order > 0 && this_order < last_order));
        sum += last_order = this_order;
    }
    const std::vector<ProbeValue> whole = up_to("unlimited");
    CHECK(sum < whole[0].radiance[2]);
    check_consistent(up_to("30"), whole, slack_of(method));
}

TEST_CASE("the sun's diameter does not change the light on the ground", "[edge_cases][slow]") {
    const Method method = GENERATE(from_range(methods()));
    const auto ground = [&](double diameter) {
        const Scene scene = rgb_scene({fmt::format("sun.angular_diameter_deg={}", diameter)}, {probe_at(2, -90)});
        return estimate_of(measure(scene, method, 8000)[0], 0);
    };
    const Estimate expected = ground(0.5357);
    for (const double diameter : {0.26785, 1.0714}) check_unbiased(ground(diameter), expected, slack_of(method));
}

TEST_CASE("a half-set sun shows half its disc, and ground light fades with it", "[edge_cases][slow]") {
    const Method method = GENERATE(from_range(methods()));
    const auto scene = [](double elevation) {
        return rgb_scene({"atmosphere.preset=none", "planet.albedo=0", "sun.angular_diameter_deg=1",
                          "camera.position_m=[0,0,0]", "camera.elevation_deg=0", "camera.fov_deg=2",
                          "camera.resolution=[16,16]", fmt::format("sun.elevation_deg={}", elevation)},
                         {probe_at(1, -90)});
    };
    const double view = square(2 * std::tan(radians(1)));
    check_unbiased(mean_of(draw(scene(0), method, 1000), 0, 0, 0, 16, 16), {0.5 / view}, slack_of(method));

    // A disc of radius α gives level ground α when it has just cleared the horizon, and 2α / 3π when it is half set.
    const auto lit = [&](double elevation) {
        Scene white = scene(elevation);
        white.planet.albedo.value = 1;
        return estimate_of(measure(white, method, 500000)[0], 0);
    };
    check_unbiased(lit(0.5), {radians(0.5) / pi}, slack_of(method));
    check_unbiased(lit(0), {2 * radians(0.5) / (3 * pi) / pi}, slack_of(method));
    CHECK(lit(-0.501).value == 0);
}

TEST_CASE("a thousandth of a lux and a million give the same image, scaled", "[edge_cases][slow]") {
    const Method method = GENERATE(from_range(methods()));
    const double elevation = GENERATE(10, -6);
    const auto under = [&](double lux) {
        Image image = draw(rgb_scene({"camera.resolution=[9,9]", fmt::format("sun.irradiance={}", lux),
                                      fmt::format("sun.elevation_deg={}", elevation)}),
                           method, 256);
        for (float& value : image.radiance) value = static_cast<float>(value / lux);
        std::fill(image.error.begin(), image.error.end(), 0);  // one seed takes the same paths, so no noise is allowed
        return image;
    };
    const Image dim = under(1e-3);
    CHECK(mean_of(dim, 2, 0, 0, 9, 4).value > 0);
    check_same_image(dim, under(1e6), 1e-4);
}

TEST_CASE("half floats keep deep twilight", "[edge_cases]") {
    const auto stored_as = [](const std::string& format) {
        const Scene scene = rgb_scene({"sun.elevation_deg=-12", "realtime.table_format=" + format},
                                      {probe_at(2, 90), probe_at(2, -90)});
        return measure(scene, Method::realtime, 0);
    };
    check_consistent(stored_as("half"), stored_as("float"), 0.01);
}

}  // namespace airlight::test
