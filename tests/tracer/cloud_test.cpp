#include "clouds/cloud_field.hpp"
#include "math/constants.hpp"
#include "scene/camera.hpp"
#include "spectrum/spectrum.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/clouds.hpp"

namespace airlight::test {
namespace {

/// ∫ density along a probe, in km, by the midpoint rule over 400 km.
double cloud_amount(const Scene& scene, const CloudField& field, const Probe& probe) {
    const Ray ray = probe_ray(probe);
    const auto [west, south] = field.corner_m(scene.clouds);
    double sum = 0;
    for (int step = 0; step < 200000; ++step) {
        const Vec3 p = ray.at(2 * step + 1);
        const double altitude_km = length(p + Vec3{0, 0, 6.36e6}) / 1000 - 6360;
        sum += 0.002 * field.density((p.x - west) / field.width_m[0], (p.y - south) / field.width_m[1],
                                     (altitude_km - scene.clouds.bottom_km) / scene.clouds.thickness_km);
    }
    return sum;
}

}  // namespace

TEST_CASE("a black cloud's transmittance agrees with quadrature, and the GPU's is within 1%", "[tracer][slow]") {
    const Overrides shape =
        GENERATE(small_cumulus() + Overrides{"clouds.coverage=0.8", "clouds.extinction_per_km=0.15"},
                 lone_cloud() + Overrides{"clouds.extinction_per_km=[0.5,1,2]"});
    const Scene scene = rgb_scene(white_room() + shape +
                                      Overrides{"clouds.albedo=0", "clouds.wind_m_per_s=[3,-2]", "clouds.time_s=40",
                                                "realtime.clouds.step_scale=0.6", "realtime.clouds.step_growth_km=1e6",
                                                "realtime.clouds.max_steps=4096"},
                                  {probe_at(2, 90), probe_at(900, 70, 200), probe_at(1900, 3, 33),
                                   probe_at(2200, -1.1, 290), probe_at(1500, 0, 90)});
    const CloudField field(scene.clouds);
    const std::vector<double> extinction =
        channel_values(scene.clouds.extinction_per_km, Quantity::coefficient, scene.spectrum);
    std::vector<ProbeValue> exact;
    for (const Probe& probe : scene.probes) {
        const double amount = cloud_amount(scene, field, probe);
        exact.push_back({.std_error = {0, 0, 0}});
        for (const double sigma : extinction) exact.back().radiance.push_back(std::exp(-sigma * amount));
    }
    check_consistent(measure(scene, Method::plain, 40000), exact);
    check_consistent(measure(scene, Method::realtime, 0), exact, 0.01);
    const std::vector<ProbeValue> fast = measure(scene, Method::fast, 50000);
    check_consistent(fast, exact);
    check_unbiased(estimate_of(fast[0], 0), estimate_of(exact[0], 0));
}

TEST_CASE("a deep cloud reflects as Chandrasekhar's H-function says", "[tracer][slow]") {
    constexpr double h = 1.556033802;  // at μ = 0.5 for an albedo of 0.9 (Kawabata 2016)
    const Scene scene = rgb_scene(
        {"atmosphere.preset=none", "planet.radius_km=1e7", "sun.elevation_deg=30", "sun.angular_diameter_deg=0",
         "clouds.shape=uniform", "clouds.albedo=0.9", "clouds.phase.type=isotropic"},
        {probe_at(4000, -30)});
    const Method method = GENERATE(Method::fast, Method::plain);
    check_unbiased(estimate_of(measure(scene, method, 700000)[0], 0), {0.9 / (8 * pi) * h * h});
}

TEST_CASE("a cloud that absorbs nothing stays white in a furnace", "[tracer][slow]") {
    const Overrides shape =
        GENERATE(small_cumulus() + Overrides{"clouds.coverage=0.8"}, lone_cloud(), Overrides{"clouds.shape=uniform"});
    const Scene scene =
        rgb_scene(white_room() + shape + Overrides{"clouds.albedo=1", "clouds.extinction_per_km=[4,6,9]"},
                  {probe_at(2, 85), probe_at(2000, 0), probe_at(4000, -80)});
    const std::vector white(3, ProbeValue{.radiance = {1, 1, 1}, .std_error = {0, 0, 0}});
    check_consistent(measure(scene, Method::fast, 7500), white);
    check_consistent(measure(scene, Method::plain, 10000), white);
    check_consistent(measure(scene, Method::realtime, 0), white, 0.02);
}

TEST_CASE("clouds in air and fog give one mean with either estimator, and with majorants ten times too large",
          "[tracer][slow]") {
    const auto with = [](const std::string& scale) {
        return rgb_scene(lone_cloud() + Overrides{"clouds.extinction_per_km=4", "clouds.phase.g=0.4",
                                                  "clouds.bottom_km=0.1", "fog.extinction_per_km=1",
                                                  "sun.elevation_deg=50", "render.majorant_scale=" + scale},
                         {probe_at(2, 80)});
    };
    const std::vector<ProbeValue> fast = measure(with("1"), Method::fast, 50000);
    check_consistent(measure(with("10"), Method::fast, 12500, 1), fast);
    check_consistent(measure(with("1"), Method::plain, 100000, 2), fast);
}

TEST_CASE("a black layer shadows the ground by its optical depth", "[tracer]") {
    const Method method = GENERATE(Method::fast, Method::plain, Method::realtime);
    const Scene scene = rgb_scene(
        {"atmosphere.preset=none", "planet.radius_km=1e6", "sun.elevation_deg=30", "sun.angular_diameter_deg=0",
         "clouds.shape=uniform", "clouds.albedo=0", "clouds.extinction_per_km=0.25"},
        {probe_at(2, -90)});
    check_consistent(estimate_of(measure(scene, method, 100000)[0], 0), {0.3 / pi * 0.5 * std::exp(-1.0)}, 2e-3);
}

TEST_CASE("a high cloud is red after the sun has set for the ground", "[tracer][slow]") {
    const Method method = GENERATE(Method::fast, Method::realtime);
    const Scene scene = rgb_scene(
        lone_cloud() + Overrides{"clouds.bottom_km=8", "clouds.extinction_per_km=5", "sun.elevation_deg=-1.5"},
        {probe_at(2, 90)});
    const std::vector<double> colour = measure(scene, method, 50000)[0].radiance;
    CHECK(colour[0] > 2 * colour[1]);
    CHECK(colour[0] > 2 * colour[2]);
}

}  // namespace airlight::test
