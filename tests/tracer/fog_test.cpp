#include <fmt/format.h>

#include "scene/camera.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/chi_square.hpp"
#include "support/night.hpp"
#include "tracer/lights/equi_angular.hpp"
#include "tracer/media/tracker.hpp"
#include "tracer/world.hpp"

namespace airlight::test {
namespace {

constexpr const char* low_fog = "[fog]\nextinction_per_km = [8, 10, 14]\nbase_m = 5\nphase.g = 0.6\n";

/// Of that fog's green. Its edges are found by scanning and bisection, which share nothing with the closed form.
double fog_depth(const Ray& ray, double distance) {
    const auto inside = [&](double t) { return ray.at(t).z <= 200 && std::hypot(ray.at(t).x, ray.at(t).y) <= 500; };
    const auto edge = [&](double in, double out) {
        for (int i = 0; i < 60; ++i) (inside((in + out) / 2) ? in : out) = (in + out) / 2;
        return in;
    };
    for (int i = 0; i <= 100; ++i) {
        const double t = distance * i / 100;
        if (!inside(t)) continue;
        return simpson([&](double s) { return 0.01 * std::exp((5 - ray.at(s).z) / 30); }, edge(t, 0), edge(t, distance),
                       400);
    }
    return 0;
}

}  // namespace

TEST_CASE("the slab's transmittance is within 1e-6 of quadrature, from inside and outside", "[tracer]") {
    const World world(night(low_fog), Estimator::plain);
    int dimmed = 0;
    for (const Vec3& origin : {Vec3{0, 0, 2}, Vec3{300, 100, 60}, Vec3{-900, 0, 40}, Vec3{10, 0, 700}}) {
        for (const double elevation : {0.0, 1e-12, -1e-9, 1e-6, -1e-3, 0.1, 20.0, -50.0, 90.0, -90.0}) {
            const Ray ray{origin, direction_from_angles(elevation, 80)};
            const double distance = ray.direction.z < 0 ? std::min(origin.z / -ray.direction.z, 2000.0) : 2000;
            const double exact = std::exp(-fog_depth(ray, distance));
            CAPTURE(origin.z, elevation);
            CHECK(world.media.all[0]->transmittance(ray, distance, world.bands.all()[0]).value()[1] ==
                  near(exact, 1e-6));
            dimmed += exact < 0.99 ? 1 : 0;
        }
    }
    CHECK(dimmed > 20);
}

TEST_CASE("flights through fog and air together end in proportion to scattering times transmittance", "[tracer]") {
    const World world(rgb_scene({"spectrum.wavelengths_nm=[550]", "fog.albedo=1"}, {},
                                std::string(low_fog) +
                                    "[[atmosphere.constituent]]\nscattering_per_km = 1\ndensity.type = 'constant'"),
                      Estimator::plain);
    const Ray ray = GENERATE(Ray{{0, 0, 1}, {0.8, 0, 0.6}}, Ray{{0, 0, 199}, {0.8, 0, -0.6}});
    Tracker tracker(world.media.all, 1);
    const Band& band = world.bands.all()[0];
    const auto distance = [&](Random& random) {
        Vertex vertex;
        PathWeight weight(band, random);
        while (!tracker.track(ray, 330, band, Tracker::Flight::free, weight, random, vertex)) {
        }
        return length(vertex.position - ray.origin);
    };
    const auto fog = [&](double t) { return 0.01 * std::exp((5 - ray.at(t).z) / 30); };
    const auto depth = [&](double t) { return 1e-3 * t + (fog(0) - fog(t)) * 30 / ray.direction.z; };
    check_sampler(
        distance, [&](double t) { return (1e-3 + fog(t)) * std::exp(-depth(t)) / -std::expm1(-depth(330)); }, 0, 330);
}

TEST_CASE("equi-angular distances follow the inverse square", "[tracer]") {
    const Vec3 lamp = GENERATE(Vec3{3, 2, 0}, Vec3{-4, 0, 0}, Vec3{500, 1, 0});
    const AngleAlongRay angles({{}, {1, 0, 0}}, lamp, 1e-3);
    check_sampler(
        [&](Random& random) {
            return angles.distance_at({1, 20}, random.uniform() * angles.integral({1, 20}));
        },
        [&](double t) {
            return 1 / (square(t - lamp.x) + square(lamp.y)) / angles.integral({1, 20});
        },
        1, 20);
}

TEST_CASE("a lamp's single scattering in fog agrees with quadrature, through a sheet too", "[tracer][slow]") {
    const Method method = GENERATE(Method::fast, Method::plain, Method::realtime);
    const Scene scene = night(std::string(low_fog) + R"([[light]]
        position_m = [6, 40, 4]
        volumetric_scale = 2
        [[mesh]]
        type = "sheet"
        position_m = [0, 30, 2]
        elevation_deg = 90
        size_m = [0.001, 0.001, 0]
        material = { albedo = 0, opacity = 0.4 })",
                              {probe_at(2, 0)}, {"render.max_order=1", "realtime.lamp_steps=200"});
    const auto scattered = [](double t) {
        const Vec3 to_lamp = Vec3{6, 40, 4} - Vec3{0, t, 2};
        const double phase = 0.64 / (4 * pi * std::pow(1.36 - 1.2 * normalize(to_lamp).y, 1.5));
        const double sigma = 0.01 * std::exp(0.1);
        const double depth = sigma * (t + length(to_lamp) * 15 * -std::expm1(-1.0 / 15));
        return 0.9 * sigma * phase * 2000 / dot(to_lamp, to_lamp) * std::exp(-depth);
    };
    const double exact = simpson(scattered, 0, 30, 200) + 0.6 * simpson(scattered, 30, 500, 4000);
    check_unbiased(estimate_of(measure(scene, method, method == Method::fast ? 100000 : 6000000)[0], 1), {exact},
                   method == Method::realtime ? 3e-3 : 2e-4);
}

TEST_CASE("two overlapping media equal one with their summed coefficients", "[tracer][slow]") {
    const Method method = GENERATE(Method::fast, Method::plain);
    const auto with = [&](double in_fog, double in_air) {
        const std::string text = fmt::format(R"(
            planet.radius_km = 1e9
            fog = {{ extinction_per_km = {}, albedo = 1, scale_height_m = 50, top_m = 100, radius_km = 100, phase.g = 0.3 }}
            light = [{{ position_m = [0, 30, 25] }}]
            [atmosphere]
            height_km = 0.1
            [[atmosphere.constituent]]
            scattering_per_km = {}
            phase = {{ type = "henyey_greenstein", g = 0.3 }}
            density.scale_height_km = 0.05)",
                                             in_fog, in_air);
        return estimate_of(measure(rgb_scene({"sun.elevation_deg=50", "sun.irradiance=10"}, {probe_at(2, 10)}, text),
                                   method, method == Method::fast ? 100000 : 900000)[0],
                           0);
    };
    check_unbiased(with(6, 4), with(0, 10));
}

TEST_CASE("equi-angular and distance sampling agree on many lamps of every kind in thick fog", "[tracer][slow]") {
    const Scene scene = night(R"(
        fog = { extinction_per_km = [20, 30, 45], top_m = 40, radius_km = 0.06, phase.g = 0.3 }
        light = [{ type = "sphere", position_m = [5, 20, 6], radius_m = 3, volumetric_scale = 0.5 },
                 { type = "spot", position_m = [-4, 12, 12] }, { position_m = [-20, 5, 9] }]
        [[mesh]]
        type = "sheet"
        position_m = [0, 15, 0.5]
        size_m = [6, 20, 0]
        material = { type = "ggx", emission = 10, opacity = 0.7 })",
                              {probe_at(2, 2)}, {"planet.albedo=0.3"});
    const std::vector<ProbeValue> fast = measure(scene, Method::fast, 150000);
    const std::vector<ProbeValue> plain = measure(scene, Method::plain, 2400000, 1);
    check_consistent(fast, plain);
    CHECK(fast[0].std_error[1] < 0.003 * fast[0].radiance[1]);
}

TEST_CASE("round fog is the same anywhere on the planet", "[tracer][slow]") {
    const double extinction = GENERATE(0.5, 30.0);
    const auto seen_at = [&](double angle_deg, std::uint64_t seed) {
        const double angle = radians(angle_deg);
        const auto turned = [&](double x, double y, double z) {
            return Vec3{x * std::cos(angle) + z * std::sin(angle), y, z * std::cos(angle) - x * std::sin(angle)};
        };
        const Vec3 eye = turned(0, 0, 6360e3 + 20) - Vec3{0, 0, 6360e3};
        const Vec3 sun = turned(0.6, 0, 0.8);
        Scene scene =
            rgb_scene({fmt::format("sun.direction=[{}, {}, {}]", sun.x, sun.y, sun.z), "render.max_order=3",
                       fmt::format("fog={{ shape='round', extinction_per_km={}, scale_height_m=80, radius_km=0.3 }}",
                                   extinction)},
                      {probe_along(eye, turned(0, 0, 1)), probe_along(eye, turned(-0.96, 0, 0.28))});
        scene.camera.position_m = {eye.x, eye.y, eye.z};
        return measure(scene, Method::fast, 3000, seed);
    };
    const std::vector<ProbeValue> at_home = seen_at(0, 0);
    for (const double angle_deg : {50.0, 100.0, 180.0}) check_consistent(seen_at(angle_deg, 1), at_home);
}

}  // namespace airlight::test
