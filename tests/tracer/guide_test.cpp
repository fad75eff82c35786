#include <fmt/format.h>

#include "math/statistics.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/earth.hpp"
#include "support/rendering.hpp"
#include "tracer/guide/distance_choice.hpp"
#include "tracer/scheduler.hpp"

namespace airlight::test {
namespace {

Scene dusk(double elevation, const std::vector<Probe>& probes, const Overrides& changes = {}) {
    return rgb_scene(Overrides{fmt::format("sun.elevation_deg={}", elevation)} + changes, probes);
}

Estimate green_of(const World& world, const Scene& scene, std::uint64_t spp) {
    const Film film = expose(world, Sensor(scene.probes), {.spp = spp}).film;
    return {film.mean(0, 1), film.standard_error(0, 1)};
}

}  // namespace

TEST_CASE("the guide changes the noise and never the mean, even when it is wrong", "[tracer][slow]") {
    const Scene scene = dusk(-1, {probe_at(200, 30, 60)});
    World world(scene, Estimator::fast);
    REQUIRE(world.guide != nullptr);
    const Estimate guided = green_of(world, scene, 400000);
    world.guide.reset();
    const Estimate unguided = green_of(world, scene, 2000000);
    check_unbiased(guided, unguided);

    for (const char* mistake : {"sun.azimuth_deg=270", "atmosphere.preset=mars"}) {
        CAPTURE(mistake);
        world.guide = std::make_unique<Guide>(dusk(-1, {}, {mistake, "planet.radius_km=6360"}), world.bands);
        const Estimate misguided = green_of(world, scene, 400000);
        check_consistent(misguided, unguided);
        CHECK((misguided.error > guided.error && misguided.error < 0.01 * misguided.value));
    }
}

TEST_CASE("guided paths agree with the plain estimator on the ground and from orbit, in spectral mode too",
          "[tracer][slow]") {
    const std::string mode = GENERATE("rgb", "spectral");
    const Scene scene =
        dusk(-1, {probe_at(200, -40), probe_at(4e5, -19.4, 0)}, {"spectrum.mode=" + mode, "planet.albedo=0.8"});
    check_consistent(measure(scene, Method::fast, 60000), measure(scene, Method::plain, 600000));
}

TEST_CASE("guided single scattering across the Earth's shadow agrees with quadrature", "[tracer][slow]") {
    const Scene scene = dusk(-4, {probe_at(200, 90)}, {"render.max_order=1", "sun.angular_diameter_deg=0"});
    const Vec3 sun{std::cos(radians(4)), 0, -std::sin(radians(4))};
    // The quadrature starts at the shadow's edge, where the integrand jumps.
    const double edge = earth::radius / sun.x - earth::radius + 0.01;
    const double dimming = std::exp(-earth::optical_depth({{0, 0, 200}, {0, 0, 1}}, edge - 200, 0));
    check_unbiased(estimate_of(measure(scene, Method::fast, 300000)[0], 0),
                   {dimming * earth::single_scattering({{0, 0, edge}, {0, 0, 1}}, sun, 0)});
}

// No closed form is known here. The pooled mean has a fiftieth of one probe's error, and the tests above hold it to
// estimators that have no guide.
TEST_CASE("error bars stay honest with the sun 8° down", "[tracer][slow]") {
    const Sampling sampling = GENERATE(Sampling{.spp = 512}, Sampling{.error = 0.07});
    const std::vector<ProbeValue> values =
        ReferenceRenderer(dusk(-8, std::vector(2000, probe_at(200, 30)))).probe(sampling).probes;
    Moments all;
    for (std::size_t i = 0; i < values.size(); ++i) all.add(values[i].radiance[2], i + 1);
    const auto covered = [&](const ProbeValue& value) {
        return std::abs(value.radiance[2] - all.mean) <= 2 * value.std_error[2];
    };
    CHECK(static_cast<double>(std::count_if(values.begin(), values.end(), covered)) / 2000 ==
          Approx(0.95).margin(0.02));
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
    const Scene scene = dusk(-6, {});
    const Guide guide(scene, Bands(scene.spectrum));
    const auto check_measure = [](double expected, const auto& draw) {
        Random random(1);
        Moments moments;
        constexpr int count = 2000000;
        for (int i = 1; i <= count; ++i) moments.add(draw(random), i);
        check_consistent({moments.mean, moments.standard_error(count)}, {expected}, 0);
        CHECK(moments.standard_error(count) < 0.01 * expected);
    };
    // The mean of 1 / pdf over a region is the region's size.
    const Guide::Directions directions = guide.directions_at({0, 0, 9000});
    check_measure(pi / 2, [&](Random& random) {
        const Vec3 d = directions.sample(random);
        return d.x > 0 && d.y > 0 && d.z > 0 ? 1 / directions.pdf(d) : 0;
    });
    RayProfile profile;
    guide.march({{0, 0, 200}, {0, 0, 1}}, {0, 99800}, false, profile);
    const DistanceChoice direct(profile, profile.direct, 1);
    const DistanceChoice unlit(profile, profile.scattering, 1);
    check_measure(20000, [&](Random& random) {
        const DistanceChoice::Sample sample = direct.sample(unlit, random);
        return sample.distance > 40000 && sample.distance < 60000 ? 1 / sample.pdf : 0;
    });
}

}  // namespace airlight::test
