#include <fmt/format.h>

#include "math/statistics.hpp"
#include "math/strata.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/earth.hpp"
#include "support/rendering.hpp"
#include "tracer/estimators/resampling.hpp"
#include "tracer/film/scheduler.hpp"
#include "tracer/guide/distance_sampler.hpp"
#include "tracer/media/tracker.hpp"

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

std::vector<Probe> many_probes() { return {2000, probe_at(200, 30)}; }

void check_coverage(const Scene& scene, const Sampling& sampling) {
    CAPTURE(scene.sun.elevation_deg, sampling.spp.value_or(0));
    const std::vector<ProbeValue> values = ReferenceRenderer(scene).probe(sampling).probes;
    Moments all;
    for (std::size_t i = 0; i < values.size(); ++i) all.add(values[i].radiance[2], i + 1);
    const auto covered = [&](const ProbeValue& value) {
        return std::abs(value.radiance[2] - all.mean) <= 2 * value.std_error[2];
    };
    CHECK(static_cast<double>(std::ranges::count_if(values, covered)) / 2000 == Approx(0.95).margin(0.02));
}

}  // namespace

TEST_CASE("the guide changes the noise and never the mean, even when it is wrong", "[tracer][slow]") {
    const double elevation = GENERATE(-1, 40);
    const Scene scene = dusk(elevation, {probe_at(200, 30, 60)});
    World world(scene, Estimator::fast);
    REQUIRE(world.guide != nullptr);
    const Estimate guided = green_of(world, scene, 4000);
    world.guide.reset();
    world.unguided_groups = {world.all_lights};
    const Estimate unguided = green_of(world, scene, elevation < 0 ? 400000 : 80000);
    check_unbiased(guided, unguided);

    for (const char* mistake : {"sun.azimuth_deg=270", "atmosphere.preset=mars", "sun.irradiance=3"}) {
        CAPTURE(mistake);
        World other(dusk(elevation, {}, {mistake, "planet.radius_km=6360"}), Estimator::fast);
        world.guide = std::move(other.guide);
        const Estimate misguided = green_of(world, scene, 40000);
        check_consistent(misguided, unguided);
        CHECK(misguided.error * std::sqrt(10) > guided.error);  // at equal counts
        CHECK(misguided.error < 0.02 * misguided.value);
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
    check_unbiased(estimate_of(measure(scene, Method::fast, 10000)[0], 0),
                   {dimming * earth::single_scattering({{0, 0, edge}, {0, 0, 1}}, sun, 0)});
}

// No closed form is known here. The pooled mean has a fiftieth of one probe's error, and the tests above hold it to
// estimators that have no guide.
TEST_CASE("error bars stay honest by day, and with the sun 8° down", "[tracer][slow]") {
    check_coverage(dusk(60, many_probes()), {.spp = 24});
    check_coverage(dusk(-8, many_probes()), {.spp = 64});
    check_coverage(dusk(-8, many_probes()), {.error = 0.02});
}

TEST_CASE("error bars stay honest at an optical depth of 15", "[.long]") {
    const std::string thick = "[[atmosphere.constituent]]\nscattering_per_km = 1.875\nabsorption_per_km = 0.02";
    check_coverage(rgb_scene({"sun.elevation_deg=60"}, many_probes(), thick), {.spp = 96});
}

TEST_CASE("two guided suns give the sum of their skies", "[tracer][slow]") {
    const std::vector<Probe> probes = {probe_at(200, 20, 70)};
    const Scene both =
        rgb_scene({"sun.elevation_deg=-2"}, probes,
                  "[[light]]\ntype = 'directional'\nelevation_deg = 35\nazimuth_deg = 200\nirradiance = 0.05");
    REQUIRE(World(both, Estimator::fast).light_groups.size() == 2);
    const auto blue = [](const Scene& scene, int seed) {
        return estimate_of(measure(scene, Method::fast, 10000, seed)[0], 2);
    };
    const Estimate first = blue(dusk(-2, probes), 1);
    const Estimate second = blue(dusk(35, probes, {"sun.azimuth_deg=200", "sun.irradiance=0.05"}), 2);
    check_unbiased(blue(both, 3), {first.value + second.value, std::hypot(first.error, second.error)});
}

TEST_CASE("the guide resolves a thin layer, and fades out in air that is too thick or too finely layered",
          "[tracer][slow]") {
    const auto confidence = [](const std::string& air) {
        const World world(rgb_scene({}, {}, air), Estimator::fast);
        return world.guide->confidence(world.bands.all().front());
    };
    const auto layer = [](double centre_km) {
        return fmt::format(
            "[[atmosphere.constituent]]\nscattering_per_km = 0.01\n"
            "density = {{ type = 'tent', center_km = {}, half_width_km = 0.05 }}\n",
            centre_km);
    };
    const auto air_of_depth = [](double depth) {
        return fmt::format("[[atmosphere.constituent]]\nscattering_per_km = {}", depth / 8);
    };
    std::string layers;
    for (int i = 1; i <= 60; ++i) layers += layer(1.37 * i);
    CHECK(confidence(layer(20)) == 1);
    CHECK(confidence(layers) < 0.5);
    CHECK(confidence(air_of_depth(2)) == 1);
    CHECK(confidence(air_of_depth(6)) == Approx(0.5).margin(0.02));
    CHECK(confidence(air_of_depth(15)) == 0);
}

// The tests above hold the path tracer to estimators that have no guide.
TEST_CASE("the prediction knows the direction of diffuse light", "[tracer][slow]") {
    const auto [preset, elevation, tolerance] =
        GENERATE(table<std::string, double, double>({{"earth", 40, 0.03}, {"earth", -5, 0.06}, {"mars", 30, 0.1}}));
    const Scene scene = dusk(elevation, {probe_at(200, 80), probe_at(200, 10, 80), probe_at(200, 10, 260)},
                             {"atmosphere.preset=" + preset});
    const World world(scene, Estimator::fast);
    const std::vector<ProbeValue> traced = measure(scene, Method::fast, 2000);
    RayProfile profile;
    for (std::size_t i = 0; i < traced.size(); ++i) {
        world.guide->predict(probe_ray(scene.probes[i]), infinity, 0, world.bands.all().front(), true, profile);
        for (int c = 0; c < 3; ++c) {
            CAPTURE(preset, elevation, i, c);
            CHECK((profile.direct.total + profile.diffuse.total)[c] ==
                  Approx(traced[i].radiance[c]).epsilon(tolerance));
        }
    }
}

TEST_CASE("the prediction has no sunlight in the shadow of a wall", "[tracer][slow]") {
    const Scene scene = rgb_scene({"sun.elevation_deg=10", "sun.azimuth_deg=90"}, {},
                                  "[[mesh]]\ntype = 'box'\nposition_m = [3000, 0, 0]\nsize_m = [10, 8000, 4000]");
    const World world(scene, Estimator::fast);
    const auto sunlight = [&](double y) {
        RayProfile profile;
        world.guide->predict({{0, y, 100}, {0, 1, 0}}, 2000, 0, world.bands.all().front(), true, profile);
        return profile.direct.total[0];
    };
    CHECK(sunlight(0) == 0);
    CHECK(sunlight(3000) == Approx(sunlight(6000) / 2).epsilon(0.15));  // half of this ray is past the wall's end
}

TEST_CASE("strata are even together, and each path's numbers are uniform and independent", "[tracer]") {
    Random random(3);
    const unsigned count = GENERATE(4, 16);
    const auto side = static_cast<unsigned>(std::sqrt(count));
    std::array<int, 64> cells{};
    constexpr int trials = 12800;
    for (int trial = 0; trial < trials; ++trial) {
        const Strata strata(random);
        std::array<unsigned, 3> seen{};
        for (unsigned path = 0; path < count; ++path) {
            const auto digit = [&](unsigned dimension, unsigned base) {
                return static_cast<unsigned>(base * strata.at(path, dimension));
            };
            seen[0] |= 1U << digit(4, count);
            seen[1] |= 1U << digit(5, count);
            seen[2] |= 1U << (side * digit(4, side) + digit(5, side));
            if (path == 1) ++cells[16 * digit(0, 4) + 4 * digit(1, 4) + digit(2, 4)];
        }
        if (std::ranges::min(seen) != (1U << count) - 1) FAIL("a stratum is empty");
    }
    for (const int found : cells) CHECK(std::abs(found - trials / 64) < z_limit * std::sqrt(trials / 64.0));
}

TEST_CASE("a guided image has the same bits on any number of threads", "[tracer][slow]") {
    const auto on = [](int threads) {
        return ReferenceRenderer(dusk(-6, {}, {"camera.resolution=[6,4]"}))
            .render({.spp = 16, .threads = threads})
            .image.radiance;
    };
    CHECK((on(1) == on(3)));
}

TEST_CASE("guided directions and distances are drawn by their densities", "[tracer][slow]") {
    const World world(dusk(GENERATE(-6, 20), {}), Estimator::fast);
    const Band& band = world.bands.all().front();
    const auto check_mean = [](double expected, const auto& draw) {
        Random random(1);
        Moments moments;
        constexpr int count = 400000;
        for (int i = 1; i <= count; ++i) moments.add(draw(random), i);
        check_consistent({moments.mean, moments.standard_error(count)}, {expected}, 1e-5);
        CHECK(moments.standard_error(count) < 0.01 * expected);
    };
    // The mean of 1 / pdf over a region is the region's size.
    RayProfile profile;
    world.guide->predict({{0, 0, 200}, {0, 0, 1}}, infinity, 0, band, true, profile);
    const DistanceSampler distances(profile, profile.direct, 1);
    const DistanceSampler diffuse_distances(profile, profile.diffuse, 1);
    check_mean(20000, [&](Random& random) {
        const DistanceSampler::Sample sample = diffuse_distances.at(random.uniform());
        return sample.distance > 10000 && sample.distance < 30000 ? 1 / sample.pdf : 0;
    });
    // The control variate has the integral that is claimed for it.
    check_mean(profile.direct.total[0], [&](Random& random) {
        const DistanceSampler::Sample sample = distances.at(random.uniform());
        return sample.predicted[0] / sample.pdf;
    });

    // Half of any phase function lies to one side of a plane through its axis.
    Vertex vertex;
    Tracker(world.media.all, 1).make_vertex({{0, 0, 900}, normalize(Vec3{1, 2, 1})}, 0, band, vertex);
    const LocalLight light = world.guide->light_at(vertex.position, 0, band);
    const DirectionResampler::Site site{vertex, light, *world.guide, 0, band};
    DirectionResampler resampler;
    check_mean(0.5, [&](Random& random) {
        const double u = random.uniform();
        resampler.draw(site, band.used, 32, u, random.uniform(), random);
        resampler.weigh(site, band.used, 1);
        const DirectionResampler::Candidate picked = resampler.pick(random.uniform());
        return picked.direction.x > picked.direction.z ? picked.weight[2] : 0;
    });
}

}  // namespace airlight::test
