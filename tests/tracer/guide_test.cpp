#include <fmt/format.h>

#include "math/sobol.hpp"
#include "math/statistics.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/earth.hpp"
#include "support/rendering.hpp"
#include "tracer/film/scheduler.hpp"
#include "tracer/guide/place_choice.hpp"

namespace airlight::test {
namespace {

Scene dusk(double elevation, const std::vector<Probe>& probes, const Overrides& changes = {}) {
    return rgb_scene(Overrides{fmt::format("sun.elevation_deg={}", elevation)} + changes, probes);
}

Estimate green_of(const World& world, const Scene& scene, std::uint64_t spp) {
    const Sensor sensor(scene.probes);
    Exposure exposure = blank_exposure(world, sensor);
    expose(world, sensor, {.spp = spp}, exposure);
    return {exposure.film.mean(0, 1), exposure.film.standard_error(0, 1)};
}

}  // namespace

TEST_CASE("the guide changes the noise and never the mean, even when it is wrong", "[tracer][slow]") {
    const double elevation = GENERATE(-1, 40);
    const Scene scene = dusk(elevation, {probe_at(200, 30, 60)});
    World world(scene, Estimator::fast);
    REQUIRE(world.guide != nullptr);
    const Estimate guided = green_of(world, scene, 20000);
    world.guide.reset();
    const Estimate unguided = green_of(world, scene, elevation < 0 ? 1500000 : 300000);
    check_unbiased(guided, unguided);

    for (const char* mistake : {"sun.azimuth_deg=270", "atmosphere.preset=mars", "sun.irradiance=3"}) {
        CAPTURE(mistake);
        world.guide = std::make_unique<Guide>(dusk(elevation, {}, {mistake, "planet.radius_km=6360"}), world.bands);
        const Estimate misguided = green_of(world, scene, 100000);
        check_consistent(misguided, unguided);
        CHECK(misguided.error * std::sqrt(5) > guided.error);  // at equal counts
        CHECK(misguided.error < 0.01 * misguided.value);
    }
}

TEST_CASE("guided paths agree with the plain estimator on the ground and from orbit, in spectral mode too",
          "[tracer][slow]") {
    const std::string mode = GENERATE("rgb", "spectral");
    const Scene scene =
        dusk(-1, {probe_at(200, -40), probe_at(4e5, -19.4, 0)}, {"spectrum.mode=" + mode, "planet.albedo=0.8"});
    check_consistent(measure(scene, Method::fast, 10000), measure(scene, Method::plain, 600000));
}

TEST_CASE("guided single scattering across the Earth's shadow agrees with quadrature", "[tracer][slow]") {
    const Scene scene = dusk(-4, {probe_at(200, 90)}, {"render.max_order=1", "sun.angular_diameter_deg=0"});
    const Vec3 sun{std::cos(radians(4)), 0, -std::sin(radians(4))};
    // The quadrature starts at the shadow's edge, where the integrand jumps.
    const double edge = earth::radius / sun.x - earth::radius + 0.01;
    const double dimming = std::exp(-earth::optical_depth({{0, 0, 200}, {0, 0, 1}}, edge - 200, 0));
    check_unbiased(estimate_of(measure(scene, Method::fast, 50000)[0], 0),
                   {dimming * earth::single_scattering({{0, 0, edge}, {0, 0, 1}}, sun, 0)});
}

// No closed form is known here. The pooled mean has a fiftieth of one probe's error, and the tests above hold it to
// estimators that have no guide.
TEST_CASE("error bars stay honest by day, with the sun 8° down, and at an optical depth of 15", "[tracer][slow]") {
    const std::vector<Probe> probes(2000, probe_at(200, 30));
    const std::string thick = "[[atmosphere.constituent]]\nscattering_per_km = 1.875\nabsorption_per_km = 0.02";
    const auto [scene, sampling] = GENERATE_REF(table<Scene, Sampling>({
        {dusk(60, probes), {.spp = 24}},
        {dusk(-8, probes), {.spp = 128}},
        {dusk(-8, probes), {.error = 0.02}},
        {rgb_scene({"sun.elevation_deg=60"}, probes, thick), {.spp = 640}},
    }));
    CAPTURE(scene.sun.elevation_deg, sampling.spp.value_or(0));
    const std::vector<ProbeValue> values = ReferenceRenderer(scene).probe(sampling).probes;
    Moments all;
    for (std::size_t i = 0; i < values.size(); ++i) all.add(values[i].radiance[2], i + 1);
    const auto covered = [&](const ProbeValue& value) {
        return std::abs(value.radiance[2] - all.mean) <= 2 * value.std_error[2];
    };
    CHECK(static_cast<double>(std::count_if(values.begin(), values.end(), covered)) / 2000 ==
          Approx(0.95).margin(0.02));
}

TEST_CASE("two guided suns give the sum of their skies", "[tracer][slow]") {
    const std::vector<Probe> probes = {probe_at(200, 20, 70)};
    const Scene both =
        rgb_scene({"sun.elevation_deg=-2"}, probes,
                  "[[light]]\ntype = 'directional'\nelevation_deg = 35\nazimuth_deg = 200\nirradiance = 0.05");
    REQUIRE(Guide::suits(both, Bands(both.spectrum)));
    const auto blue = [](const Scene& scene, int seed) {
        return estimate_of(measure(scene, Method::fast, 10000, seed)[0], 2);
    };
    const Estimate first = blue(dusk(-2, probes), 1);
    const Estimate second = blue(dusk(35, probes, {"sun.azimuth_deg=200", "sun.irradiance=0.05"}), 2);
    check_unbiased(blue(both, 3), {first.value + second.value, std::hypot(first.error, second.error)});
}

TEST_CASE("a layer too thin for the guide to see is left to null tracking by day", "[tracer][slow]") {
    const auto guided_by_day = [](double half_width_km) {
        const Scene scene = rgb_scene({}, {},
                                      fmt::format("[[atmosphere.constituent]]\nscattering_per_km = 0.01\n"
                                                  "density = {{ type = 'tent', center_km = 20, half_width_km = {} }}",
                                                  half_width_km));
        return Guide(scene, Bands(scene.spectrum)).helps({{0, 0, 2}, {0, 0, 1}});
    };
    CHECK(guided_by_day(15));
    CHECK_FALSE(guided_by_day(0.2));
}

TEST_CASE("scrambled Sobol points are stratified together and uniform alone", "[tracer]") {
    Random random(3);
    std::array<int, 16> first_cells{};
    constexpr int trials = 16000;
    for (int trial = 0; trial < trials; ++trial) {
        const SobolPoints points(random);
        std::array<unsigned, SobolPoints::dimensions> strata{};
        unsigned squares = 0;
        for (unsigned i = 0; i < 16; ++i) {
            const SobolPoints::Point point = points.at(i, random);
            for (std::size_t d = 0; d < point.size(); ++d) strata[d] |= 1U << static_cast<unsigned>(16 * point[d]);
            squares |= 1U << (4 * static_cast<unsigned>(4 * point[0]) + static_cast<unsigned>(4 * point[1]));
            if (i == 1) ++first_cells[4 * static_cast<unsigned>(4 * point[2]) + static_cast<unsigned>(4 * point[4])];
        }
        if (squares != 0xFFFF || *std::min_element(strata.begin(), strata.end()) != 0xFFFF) FAIL("a stratum is empty");
    }
    for (const int count : first_cells) CHECK(std::abs(count - trials / 16) < z_limit * std::sqrt(trials / 16.0));
}

TEST_CASE("a guided image has the same bits on any number of threads", "[tracer][slow]") {
    const auto on = [](int threads) {
        return ReferenceRenderer(dusk(-6, {}, {"camera.resolution=[6,4]"}))
            .render({.spp = 16, .threads = threads})
            .image.radiance;
    };
    CHECK((on(1) == on(3)));
}

TEST_CASE("guided directions and places are drawn by their densities", "[tracer][slow]") {
    const Scene scene = dusk(-6, {});
    const Guide guide(scene, Bands(scene.spectrum));
    const auto check_measure = [](double expected, const auto& draw) {
        Random random(1);
        Moments moments;
        constexpr int count = 1000000;
        for (int i = 1; i <= count; ++i) moments.add(draw(random), i);
        check_consistent({moments.mean, moments.standard_error(count)}, {expected}, 0);
        CHECK(moments.standard_error(count) < 0.01 * expected);
    };
    // The mean of 1 / pdf over a region is the region's size.
    const LocalLight light = guide.light_at({0, 0, 9000}, 0);
    const auto direction = [&](Random& random) {
        const double u = random.uniform();
        return light.sample(u, random.uniform());
    };
    const Vec3 travel = normalize(Vec3{1, 2, 1});
    check_measure(pi / 2, [&](Random& random) {
        const Vec3 d = direction(random);
        return d.x > 0 && d.y > 0 && d.z > 0 ? 1 / light.in_air(d, travel).pdf : 0;
    });
    RayProfile profile;
    guide.march({{0, 0, 200}, {0, 0, 1}}, {0, 99800}, false, 0, profile);
    const PlaceChoice direct(profile, profile.direct, 1);
    check_measure(20000, [&](Random& random) {
        const PlaceChoice::Place place = direct.at(random.uniform());
        return place.distance > 40000 && place.distance < 60000 ? 1 / place.pdf : 0;
    });

    // The control variates have the integrals that are claimed for them.
    check_measure(profile.direct.total[0], [&](Random& random) {
        const PlaceChoice::Place place = direct.at(random.uniform());
        return place.predicted[0] / place.pdf;
    });
    for (const bool in_air : {true, false}) {
        check_measure(1, [&](Random& random) {
            const Vec3 d = direction(random);
            const LocalLight::Density density = in_air ? light.in_air(d, travel) : light.on_ground(d);
            return density.spread[2] / density.pdf;
        });
    }
}

}  // namespace airlight::test
