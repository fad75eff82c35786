#include "math/statistics.hpp"
#include "scene/camera.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/earth.hpp"
#include "support/rendering.hpp"

namespace airlight::test {
namespace {

/// Every probe draws its own random numbers, so copies of one are as good as seeds. With this many, a true coverage of
/// 95% leaves the band from 93 to 97% less than once in a million.
constexpr std::size_t coverage_trials = 3000;

void check_coverage(const Scene& scene, const Sampling& sampling, const std::array<double, 3>& truth) {
    const std::vector<ProbeValue> values = ReferenceRenderer(scene).probe(sampling).probes;
    for (std::size_t c = 0; c < 3; ++c) {
        double covered = 0;
        Moments all;
        for (std::size_t i = 0; i < values.size(); ++i) {
            covered += std::abs(values[i].radiance[c] - truth[c]) <= 2 * values[i].std_error[c] ? 1 : 0;
            all.add(values[i].radiance[c], i + 1);
        }
        CAPTURE(c);
        CHECK(covered / coverage_trials == Approx(0.95).margin(0.02));
        check_unbiased({all.mean, all.standard_error(values.size())}, {truth[c]});
    }
}

}  // namespace

TEST_CASE("93 to 97% of values lie within two standard errors of the truth", "[tracer][slow]") {
    const Sampling sampling = GENERATE(Sampling{.spp = 128}, Sampling{.error = 0.04});
    const std::vector<Probe> probes(coverage_trials, probe_at(200, 30));
    SECTION("of single scattering, by quadrature") {
        std::array<double, 3> truth{};
        for (std::size_t c = 0; c < 3; ++c) {
            truth[c] = earth::single_scattering(probe_ray(probes[0]), direction_from_angles(10, 90), c);
        }
        check_coverage(rgb_scene({"render.max_order=1", "sun.angular_diameter_deg=0"}, probes), sampling, truth);
    }
    SECTION("of a white furnace, which has every order") {
        const Scene scene = rgb_scene({"sun.irradiance=0", "environment.radiance=1", "planet.albedo=1"}, probes,
                                      "[[atmosphere.constituent]]\nscattering_per_km = [0.01, 0.03, 0.06]");
        check_coverage(scene, sampling, {1, 1, 1});
    }
}

TEST_CASE("error bars from few samples hold under a slab of air that ends abruptly", "[tracer]") {
    const Scene scene = rgb_scene({"planet.radius_km=1e7", "planet.albedo=0", "sun.elevation_deg=17"},
                                  std::vector(200, probe_at(0, 30)), R"(
        [atmosphere]
        height_km = 1
        constituent = [{ scattering_per_km = 1.6, absorption_per_km = 0.4, phase.type = "isotropic", density.type = "constant" }])");
    const std::vector<ProbeValue> values = ReferenceRenderer(scene).probe({.spp = 256}).probes;
    double mean = 0;
    for (const ProbeValue& value : values) mean += value.radiance[0] / 200;
    const auto covered = [&](const ProbeValue& value) {
        return std::abs(value.radiance[0] - mean) <= 2 * value.std_error[0];
    };
    CHECK(std::ranges::count_if(values, covered) >= 176);
}

TEST_CASE("one seed gives the same bits on any number of threads", "[tracer][slow]") {
    Sampling sampling = GENERATE(Sampling{.spp = 24}, Sampling{.error = 0.2});
    const ReferenceRenderer renderer(parse_scene("camera.resolution = [19, 11]\n[[probe]]"), Estimator::plain);
    const auto run = [&](int threads, std::uint64_t seed) {
        sampling.threads = threads;
        sampling.seed = seed;
        Sampling longer = sampling;
        if (longer.spp) longer.spp = 10000;
        const Image image = renderer.render(sampling).image;
        const ProbeValue probe = renderer.probe(longer).probes[0];
        return std::tuple(image.radiance, image.error, probe.radiance, probe.std_error);
    };
    const auto alone = run(1, 5);
    CHECK((run(2, 5) == alone));
    CHECK((run(7, 5) == alone));
    CHECK((run(2, 6) != alone));
}

TEST_CASE("samples replayed one at a time make up the pixel", "[tracer]") {
    const ReferenceRenderer renderer(rgb_scene({"camera.resolution=[3,2]"}), Estimator::plain);
    const Image image = renderer.render({.spp = 40, .seed = 9}).image;
    double sum = 0;
    for (int i = 0; i < 40; ++i) sum += renderer.replay_pixel(2, 1, i, 9)[2];
    CHECK(sum > 0);
    CHECK(image.radiance[image.index(2, 1, 2)] == near(sum / 40, 1e-6));
}

TEST_CASE("a broken majorant is an error that names its sample", "[tracer]") {
    Scene scene = rgb_scene({"camera.resolution=[1,1]"});
    scene.render.majorant_scale = 0.3;  // which no scene file can give
    CHECK_THROWS_WITH(ReferenceRenderer(scene, Estimator::plain).render({.spp = 1000}),
                      has("majorant") && has("pixel (0, 0)") && has("--replay 0,0,"));
}

TEST_CASE("a probe that has seen no light has not converged", "[tracer]") {
    const Scene night = rgb_scene({"sun.elevation_deg=-90"}, {probe_at(2, 90)});
    const ReferenceProbes result = ReferenceRenderer(night, Estimator::plain).probe({.spp = 50000, .error = 0.1});
    CHECK(result.probes[0].samples == 50000);
    CHECK(result.outcome.unlit == 1);
    CHECK(result.outcome.short_of_error == 1);
}

TEST_CASE("a run that is stopped keeps what it has, with error bars", "[tracer]") {
    const Scene scene = rgb_scene({"camera.resolution=[8,8]", "camera.elevation_deg=-90"});
    const auto stop = [](const Progress& progress) { return progress.seconds < 0.15; };
    const ReferenceImage result =
        ReferenceRenderer(scene, Estimator::plain).render({.spp = 1ULL << 40U, .on_progress = stop});
    CHECK(result.outcome.stopped_by == Outcome::Stop::interrupt);
    CHECK(mean_of(result.image, 1, 0, 0, 8, 8).error > 0);
}

}  // namespace airlight::test
