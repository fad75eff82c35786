#include <numeric>

#include <fmt/format.h>

#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/chi_square.hpp"
#include "support/folder.hpp"
#include "support/night.hpp"
#include "tracer/lights/image_light.hpp"
#include "tracer/lights/sphere_lamp.hpp"

namespace airlight::test {
namespace {

/// Of a white ground just north of the origin.
Estimate irradiance_under(const std::string& text, Method method, std::uint64_t spp) {
    const Estimate radiance =
        estimate_of(measure(night(text, {probe_at(0.01, -90)}, {"planet.albedo=1"}), method, spp)[0], 0);
    return {pi * radiance.value, pi * radiance.error};
}

/// Radiance 1, but for one texel of 1000 at 52° up, just left of the centre.
Environment spotted_sky(const Folder& folder) {
    Image image = Image::blank(24, 12, {"R", "G", "B"});
    std::fill(image.radiance.begin(), image.radiance.end(), 1);
    std::fill_n(&image.radiance[image.index(11, 2, 0)], 3, 1000);
    write_exr(image, folder / "sky.exr");
    return parse_scene("environment.image = 'sky.exr'", {}, folder / "a.toml").environment;
}

}  // namespace

TEST_CASE("points, spots and spheres light the ground by the inverse square and the cosine", "[tracer][slow]") {
    const Method method = GENERATE(Method::fast, Method::realtime);
    const double full = 1000 * 0.8 / 25;
    const auto lit_by = [&](const std::string& keys) {
        return irradiance_under("[[light]]\nposition_m = [3, 0, 4]\n" + keys, method, 50000);
    };
    check_unbiased(lit_by("volumetric_scale = 0"), {full});
    check_unbiased(lit_by("type = 'sphere'\nradius_m = 1"), {full});
    check_unbiased(lit_by("type = 'spot'\ncone_deg = 100\ninner_cone_deg = 80"), {full});
    const double t = (0.8 - 0.5) / (1 - 0.5);
    check_unbiased(lit_by("type = 'spot'\ncone_deg = 120\ninner_cone_deg = 0"), {full * t * t * (3 - 2 * t)});
    CHECK(lit_by("type = 'spot'\ncone_deg = 70").value == 0);
}

TEST_CASE("a thousand lamps give the sum of their light, with little noise", "[tracer][slow]") {
    std::string text;
    double exact = 0;
    Random random(1);
    for (int i = 0; i < 1000; ++i) {
        const Vec3 p{400 * random.uniform() - 200, 400 * random.uniform() - 200, 6};
        text += fmt::format("[[light]]\nposition_m = [{}, {}, 6]\n", p.x, p.y);
        exact += 1000 * 6 / std::pow(length(p), 3);
    }
    check_unbiased(irradiance_under(text, Method::fast, 500000), {exact});
}

TEST_CASE("an emissive square lights the ground by its form factor", "[tracer][slow]") {
    const double x = 1 / std::sqrt(2.0);
    const double form_factor = 4 / pi * x * std::atan(x);  // of a square of side 2, from 1 below its middle
    check_unbiased(irradiance_under("[[mesh]]\ntype = 'sheet'\nposition_m = [0, 0, 1]\nsize_m = [2, 2, 0]\n"
                                    "material = { albedo = 0, emission = 3, opacity = 0.5 }",
                                    Method::fast, 150000),
                   {1.5 * pi * form_factor});
}

TEST_CASE("a sphere is sampled by its density", "[tracer]") {
    const Scene scene = night("[[light]]\ntype = 'sphere'\nradius_m = 3");
    const Bands bands(scene.spectrum);
    const SphereLamp sphere(scene.lights[0], bands);
    check_sampler([&](Random& random) { return sphere.sample({}, bands.all()[0], random).value().direction.z; },
                  [&](double) {
                      return 2 * pi * sphere.pdf({{}, {0, 0, 1}}, {});
                  },
                  0.8, 1);
}

TEST_CASE("a sphere far smaller than a pixel gives that pixel its intensity", "[tracer][slow]") {
    const Method method = GENERATE(Method::fast, Method::realtime);
    const Scene scene = night("[[light]]\ntype = 'sphere'\nposition_m = [100, 0.2, 2.1]\nradius_m = 0.02", {},
                              {"camera.elevation_deg=0", "camera.resolution=[3,3]", "camera.fov_deg=3"});
    const double pixel = square(2 * std::tan(radians(1.5)) / 3);
    check_consistent(mean_of(draw(scene, method, 20000), 0, 1, 1, 1, 1), {1000 / 1e4 / pixel},
                     method == Method::fast ? 2e-4 : 0.15);
}

TEST_CASE("an environment image is sampled by its density", "[tracer]") {
    const Folder folder;
    const Bands bands(rgb_scene().spectrum);
    const Environment sky = spotted_sky(folder);
    const ImageLight light(sky, read_radiance_bitmap(sky.image), bands);
    const auto density = [&](double azimuth) {
        double sum = 0;
        for (int row = 0; row < 12; ++row) {
            const double polar = pi * (row + 0.5) / 12;
            sum +=
                light.pdf({std::sin(polar) * std::sin(azimuth), std::sin(polar) * std::cos(azimuth), std::cos(polar)}) *
                (std::cos(pi * row / 12) - std::cos(pi * (row + 1) / 12));
        }
        return sum;
    };
    // The density has steps, so the test takes its integral from each texel's middle.
    std::vector<double> columns;
    for (int i = 0; i < 24; ++i) columns.push_back(density(2 * pi * (i + 0.5) / 24) * 2 * pi / 24);
    const auto uniformised = [&](Random& random) {
        const Vec3 d = light.sample(bands.all()[0], random).value().direction;
        const double place = std::fmod(std::atan2(d.x, d.y) / (2 * pi) + 1, 1) * 24;
        const auto column = static_cast<int>(place);
        return std::accumulate(columns.begin(), columns.begin() + column, 0.0) + (place - column) * columns[column];
    };
    check_sampler(
        uniformised, [](double) { return 1.0; }, 0, 1);
}

TEST_CASE("an environment image is seen where it says, and lights the ground by its cosine", "[tracer][slow]") {
    const Folder folder;
    Scene scene = night("", {probe_at(2, 52.5, 82.5), probe_at(2, -90)}, {"planet.albedo=1"});
    scene.environment = spotted_sky(folder);
    CHECK(measure(scene, Method::realtime, 0)[0].radiance[0] == near(1000, 1e-3));
    const std::vector<ProbeValue> found = measure(scene, Method::fast, 125000);
    CHECK(found[0].radiance[0] == near(1000, 1e-5));
    const double step = pi / 12;
    const auto tent = [&](double polar) {
        return (1 - std::abs(polar / step - 2.5)) * std::sin(polar) * std::cos(polar);
    };
    check_unbiased(estimate_of(found[1], 0), {1 + 999 * step * simpson(tent, 1.5 * step, 3.5 * step, 100) / pi});
}

TEST_CASE("volumetric_scale changes a light in the air, and not on the ground", "[tracer][slow]") {
    const Method method = GENERATE(Method::fast, Method::realtime);
    const auto scaled = [&](const std::string& scale) {
        return measure(
            rgb_scene({"render.max_order=1", "sun.volumetric_scale=" + scale}, {probe_at(0, 40), probe_at(0.001, -90)}),
            method, 200000);
    };
    const std::vector<ProbeValue> usual = scaled("1");
    const std::vector<ProbeValue> tripled = scaled("3");
    check_unbiased(estimate_of(tripled[0], 1), {3 * usual[0].radiance[1], 3 * usual[0].std_error[1]}, 3e-3);
    check_unbiased(estimate_of(tripled[1], 1), estimate_of(usual[1], 1), 1e-4);
}

}  // namespace airlight::test
