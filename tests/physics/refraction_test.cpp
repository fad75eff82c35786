#include "math/constants.hpp"
#include "scene/camera.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/earth.hpp"
#include "support/rendering.hpp"
#include "tracer/world.hpp"

namespace airlight::test {
namespace {

constexpr double green_refractivity = 2.78e-4;

/// The ray equation d(n d) / ds = ∇n, in steps of 20 m, for an exponential refractivity. It knows nothing of Snell's
/// invariant, on which the tracer rests.
template <class Visit>
Ray integrated_ray(Ray ray, double refractivity, Visit visit) {
    const Vec3 centre{0, 0, -earth::radius};
    const auto turning = [&](const Vec3& point, const Vec3& direction) {
        const double excess = refractivity * std::exp((earth::radius - length(point - centre)) / 8000);
        const Vec3 gradient = (-excess / (8000 * (1 + excess))) * normalize(point - centre);
        return gradient - dot(gradient, direction) * direction;
    };
    constexpr double step = 20;
    while (length(ray.origin - centre) < earth::radius + earth::height) {
        const Vec3 turn = step * turning(ray.at(step / 2), ray.direction);
        ray = {ray.origin + step * normalize(ray.direction + 0.5 * turn), normalize(ray.direction + turn)};
        visit(ray.origin);
    }
    return ray;
}

Scene refracting(const Overrides& changes, std::vector<Probe> probes = {}, const std::string& text = "") {
    return rgb_scene(Overrides{"render.refraction=true"} + changes, std::move(probes), text);
}

}  // namespace

TEST_CASE("rays bend as the ray equation says, from the zenith to below the horizon", "[physics]") {
    const World world(refracting({"spectrum.wavelengths_nm=[550]"}), Estimator::plain);
    const auto [altitude, elevation] = GENERATE(
        table<double, double>({{2, 89}, {2, 45}, {2, 10}, {2, 2}, {2, 0.5}, {2, 0}, {10000, 1}, {10000, -2.5}}));
    const Ray ray{{0, 0, altitude}, direction_from_angles(elevation, 70)};
    std::vector<Segment> segments;
    world.cut_ray(ray, false, world.bands.all()[0], segments);
    double stray = 0;
    const Ray leaving = integrated_ray(ray, green_refractivity, [&](const Vec3& point) {
        auto part = segments.begin();
        while (dot(point - part->ray.origin, part->ray.direction) > part->length) ++part;
        if (length(point) < 1e5 && point.z < 12000)
            stray = std::max(stray, length(cross(point - part->ray.origin, part->ray.direction)));
    });
    CAPTURE(altitude, elevation, segments.size());
    const double bending = angle_between(leaving.direction, ray.direction);
    CHECK(angle_between(segments.back().ray.direction, leaving.direction) < 0.002 * bending);
    CHECK(stray < 4);
    const Bending& tables = world.refraction->of(world.bands.all()[0]);
    CHECK(angle_between(tables.image_of(ray.origin, leaving.direction).value().direction, ray.direction) <
          0.002 * bending);
}

TEST_CASE("a refracting white furnace stays white, allowing for n²", "[physics][slow]") {
    const Scene scene = refracting(
        {"sun.irradiance=0", "environment.radiance=1", "planet.albedo=1"},
        {probe_at(0, 0.1), probe_at(8000, -2), probe_at(8000, -60)},
        "[[atmosphere.constituent]]\nscattering_per_km = [0, 0.01, 0.03]\nrefractivity = [1e-3, 1e-3, 1e-3]");
    const std::vector<ProbeValue> probes = measure(scene, GENERATE(Method::fast, Method::plain), 4000);
    for (std::size_t i = 0; i < probes.size(); ++i) {
        const double index = 1 + 1e-3 * std::exp(i == 0 ? 0 : -1);
        for (std::size_t c = 0; c < 3; ++c) check_consistent(estimate_of(probes[i], c), {index * index, 0}, 2e-5);
    }
}

TEST_CASE("a sun that has set is seen lifted and flattened, and blue is lifted most", "[physics][slow]") {
    const Scene scene = refracting(
        {"sun={ elevation_deg = -0.25, azimuth_deg = 0, irradiance = 1 }", "render.max_order=0",
         "camera={ elevation_deg = 0.3, azimuth_deg = 0, fov_deg = 0.002, resolution = [1, 400] }"},
        {}, "[[atmosphere.constituent]]\nabsorption_per_km = 1e-12\nrefractivity = [2.76e-4, 2.78e-4, 2.81e-4]");
    const Image image = draw(scene, Method::fast, 4);
    const std::array refractivities = {2.76e-4, green_refractivity, 2.81e-4};
    for (std::size_t c = 0; c < 3; ++c) {
        std::vector<double> lit;
        for (int y = 0; y < image.height; ++y) {
            if (image.radiance[image.index(0, y, c)] > 0) lit.push_back(0.3 + 0.002 * (199.5 - y));
        }
        for (const auto& [seen, side] : {std::pair(lit.front(), 1), {lit.back(), -1}}) {
            const Ray leaving =
                integrated_ray({{0, 0, 2}, direction_from_angles(seen, 0)}, refractivities.at(c), [](const Vec3&) {});
            CHECK(std::asin(leaving.direction.z) / radians(1) == Approx(-0.25 + side * 0.5357 / 2).margin(0.002));
        }
        CHECK(lit.front() - lit.back() < 0.87 * 0.5357);
    }
}

TEST_CASE("each wavelength is refracted as it would be alone", "[physics][slow]") {
    const auto twilight = [](const std::string& refractivity, const Overrides& changes, Method method) {
        const Scene scene = refracting(
            Overrides{"sun={ elevation_deg = -1.5, azimuth_deg = 0, angular_diameter_deg = 0 }", "render.max_order=2"} +
                changes,
            {probe_at(2, 0.7, 15)},
            "[[atmosphere.constituent]]\nscattering_per_km = 0.03\nrefractivity = " + refractivity);
        return measure(scene, method, method == Method::fast ? 200 : 10000).at(0);
    };
    SECTION("in red, green and blue") {
        const ProbeValue together = twilight("[6e-4, 8e-4, 6.5e-4]", {}, GENERATE(Method::fast, Method::plain));
        for (const auto& [channel, alone] : {std::pair(0, "6e-4"), {1, "8e-4"}, {2, "6.5e-4"}})
            check_consistent(estimate_of(together, channel), estimate_of(twilight(alone, {}, Method::fast), channel));
    }
    const std::string sloping = "{ wavelengths_nm = [300, 500, 510, 900], values = [8e-4, 8e-4, 7e-4, 6e-4] }";
    SECTION("among more wavelengths than have a course of their own") {
        std::string list = "500";
        for (int nm = 510; nm <= 900; nm += 10) list += ", " + std::to_string(nm);
        const ProbeValue together =
            twilight(sloping, {"spectrum.wavelengths_nm=[" + list + "]", "sun.irradiance=1", "render.max_order=1"},
                     Method::fast);
        for (const int nm : {500, 530, 880}) {
            const ProbeValue alone = twilight(
                sloping,
                {"spectrum.wavelengths_nm=[" + std::to_string(nm) + "]", "sun.irradiance=1", "render.max_order=1"},
                Method::fast);
            check_consistent(estimate_of(together, (nm - 500) / 10), estimate_of(alone, 0), 1e-3);
        }
    }
    SECTION("in spectral mode") {
        const Overrides blue = {"spectrum.mode=spectral",
                                "sun.irradiance={ wavelengths_nm = [300, 490, 500, 900], values = [1, 1, 0, 0] }"};
        check_consistent(estimate_of(twilight(sloping, blue, Method::fast), 2),
                         estimate_of(twilight("8e-4", blue, Method::fast), 2));
    }
}

TEST_CASE("a sun that has set for red light still shines on a wall in green and blue", "[physics]") {
    const auto lit = [](const std::string& refractivity) {
        const Scene scene =
            refracting({"sun={ elevation_deg = -0.7, azimuth_deg = 0, angular_diameter_deg = 0, irradiance = 1 }",
                        "render.max_order=1"},
                       {probe_at(2, 0, 180)},
                       "mesh = [{ type = 'box', position_m = [0, -5, 0], size_m = [4, 1, 4] }]\n"
                       "[[atmosphere.constituent]]\nabsorption_per_km = 1e-3\nrefractivity = " +
                           refractivity);
        return measure(scene, Method::fast, 2).at(0).radiance;
    };
    const std::vector<double> flash = lit("[2e-4, 3.3e-4, 5e-4]");
    CHECK(flash[0] == 0);
    CHECK(flash[1] > 0);
    CHECK(flash[1] == near(lit("3.3e-4")[1], 1e-4));
}

TEST_CASE("the estimators agree with refraction, among terrain, fog and cloud", "[physics][slow]") {
    const Scene scene = refracting({"sun.elevation_deg=1", "sun.azimuth_deg=0", "render.max_order=3",
                                    "atmosphere.constituent.0.refractivity=2.78e-4"},
                                   {probe_at(900, 0.2, 40), probe_at(900, -1.5, 150)}, R"(
        mesh = [{ type = "terrain", size_m = [60000, 60000, 600], resolution = 32 }]
        fog = { shape = "round", extinction_per_km = 0.05, scale_height_m = 300, top_m = 1200, radius_km = 80 }
        clouds = { shape = "uniform", bottom_km = 6, thickness_km = 0.5, extinction_per_km = 0.02, phase.g = 0.3 })");
    check_consistent(measure(scene, Method::fast, 2500), measure(scene, Method::plain, 60000), 0.002);
}

TEST_CASE("a mast beyond the geometric horizon comes into view", "[physics]") {
    // From 100 m up, the horizon is 35.7 km away, and a mast at 60 km needs to be 46.6 m high. With rays that curve by
    // 0.22 of the planet's own curve, it needs 23.6 m.
    const auto sees = [](double height, bool refraction) {
        const std::string mast = "mesh = [{ type = 'box', size_m = [9000, 10, " + std::to_string(height) +
                                 "], position_m = [0, 60000, -283.03] }]";
        const Scene scene =
            rgb_scene({refraction ? "render.refraction=true" : "render.refraction=false", "render.max_order=0",
                       "camera={ position_m = [0, 0, 100], elevation_deg = -0.3, azimuth_deg = 0, fov_deg = 0.0005, "
                       "resolution = [1, 200] }"},
                      {}, mast);
        return std::ranges::any_of(draw(scene, Method::plain, 1).depth,
                                   [](float depth) { return depth > 59000 && depth < 61000; });
    };
    CHECK_FALSE(sees(44, false));
    CHECK(sees(27, true));
    CHECK_FALSE(sees(21, true));
}

TEST_CASE("in the planet's umbra, a surface gets the light of the whole ring that is seen from there",
          "[physics][slow]") {
    constexpr double distance = 4e8;
    const std::string text = R"(
        planet.albedo = 0
        sun = { elevation_deg = -90, irradiance = 1 }
        atmosphere.constituent = [{ refractivity = 2.8e-4, absorption_per_km = 0.004 }])";
    // The ring's light on a surface that faces it is 2π ∫ L sin θ cos θ dθ, by the midpoint rule.
    constexpr int steps = 2000;
    const double inner = std::asin(6360e3 / (distance + 6360e3));
    const double step = (std::asin(6390e3 / (distance + 6360e3)) - inner) / steps;
    std::vector<Probe> ring;
    for (int i = 0; i < steps; ++i) ring.push_back(probe_at(distance, -90 + (inner + (i + 0.5) * step) / radians(1)));
    const auto scene_of = [&](const std::vector<Probe>& probes, const std::string& more) {
        return rgb_scene({"render.refraction=true"}, probes, text + "\n" + more);
    };
    const std::vector<ProbeValue> seen = measure(scene_of(ring, ""), Method::fast, 2);
    double irradiance = 0;
    for (int i = 0; i < steps; ++i)
        irradiance += pi * seen[i].radiance[0] * std::sin(2 * (inner + (i + 0.5) * step)) * step;

    const Scene lit =
        scene_of({probe_at(distance - 100, 90)},
                 "mesh = [{ type = 'sheet', size_m = [999, 999, 0], position_m = [0, 0, 4e8], material.albedo = 1 }]");
    check_consistent(estimate_of(measure(lit, Method::fast, 20000).at(0), 0), {irradiance / pi, 0}, 0.002);
}

TEST_CASE("air that would trap rays is refused by name", "[physics]") {
    const std::string air = "[[atmosphere.constituent]]\nscattering_per_km = 0.01\n";
    CHECK_THROWS_WITH(measure(refracting({}, {probe_at(2, 5)}, air + "refractivity = 0.002"), Method::fast, 1),
                      has("trapped"));
    CHECK_THROWS_WITH(measure(refracting({}, {probe_at(2, 5)}, air + "refractivity = 1e-4\ndensity.type = 'constant'"),
                              Method::fast, 1),
                      has("its top would trap"));
}

}  // namespace airlight::test
