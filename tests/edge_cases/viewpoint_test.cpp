#include <fmt/format.h>

#include "math/constants.hpp"
#include "scene/camera.hpp"
#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/earth.hpp"
#include "support/rendering.hpp"

namespace airlight::test {
namespace {

/// That the middle one of three values lies on the line between the others.
void check_straight(Estimate before, Estimate middle, Estimate after, double slack) {
    check_consistent(middle, {(before.value + after.value) / 2, std::hypot(before.error, after.error) / 2}, slack);
}

template <class Source>
Image rearranged(const Image& image, Source source) {
    Image result = image;
    for (int y = 0; y < image.height; ++y) {
        for (int x = 0; x < image.width; ++x) {
            const std::array<int, 2> from = source(x, y);
            for (std::size_t c = 0; c < 3; ++c) {
                result.radiance[image.index(x, y, c)] = image.radiance[image.index(from[0], from[1], c)];
                result.error[image.index(x, y, c)] = image.error[image.index(from[0], from[1], c)];
            }
        }
    }
    return result;
}

/// Turns a direction about the x axis, as a traveller's frame turns on going north through an angle.
Vec3 carried_north(const Vec3& v, double angle) {
    return {v.x, v.y * std::cos(angle) + v.z * std::sin(angle), v.z * std::cos(angle) - v.y * std::sin(angle)};
}

Vec3 point_north(double angle, double altitude) {
    return carried_north({0, 0, earth::radius + altitude}, angle) - Vec3{0, 0, earth::radius};
}

}  // namespace

TEST_CASE("the horizon has one edge and no stripe, from 0 m, 1 mm and 2 m", "[edge_cases][slow]") {
    const Method method = GENERATE(from_range(methods()));
    const double altitude = GENERATE(0, 0.001, 2);
    const Image image = draw(rgb_scene({fmt::format("camera.position_m=[0,0,{}]", altitude), "camera.fov_deg=1",
                                        "camera.elevation_deg=0", "camera.azimuth_deg=0", "camera.resolution=[24,24]"}),
                             method, 256);
    const auto row = [&](int y) { return mean_of(image, 1, 0, y, 24, 1); };
    const double edge = 12 + 24 * std::sqrt(2 * altitude / earth::radius) / radians(1);
    for (int y = 1; y < 23; ++y) {
        CAPTURE(altitude, y);
        CHECK((image.depth[24UL * y] == Image::no_surface) == (y + 0.5 < edge));
        if (y + 2 <= edge || y - 1 >= edge) check_straight(row(y - 1), row(y), row(y + 1), 0.01);
    }
    CHECK(row(23).value > 0);
}

TEST_CASE("below the ground the reference refuses, and the GPU draws ground level with a warning",
          "[edge_cases][any_sky]") {
    const Scene buried = rgb_scene({"camera.position_m=[0,0,-5]", "camera.resolution=[8,8]"}, {probe_at(-5, 90)});
    CHECK_THROWS_WITH(ReferenceRenderer(buried).render({.spp = 1}), has("camera.position_m") && has("5 m below"));
    CHECK_THROWS_WITH(ReferenceRenderer(buried).probe({.spp = 1}), has("probe[0].position_m"));
    const RealtimeImage lifted = shared_gpu().render(buried);
    CHECK_THAT(lifted.report.warnings.at(0), has("camera.position_m"));
    const RealtimeImage level =
        shared_gpu().render(rgb_scene({"camera.position_m=[0,0,0]", "camera.resolution=[8,8]"}));
    CHECK(level.report.warnings.empty());
    check_same_image(lifted.image, level.image, 1e-6);
}

TEST_CASE("straight up, straight down and level are the same as 0.001° away", "[edge_cases][any_sky][slow]") {
    const Method method = GENERATE(from_range(methods()));
    const auto angle = GENERATE(std::pair("camera", 90), std::pair("camera", -90), std::pair("sun", 90),
                                std::pair("sun", 0), std::pair("sun", -90));
    const auto at = [&](double degrees) {
        return draw(rgb_scene({"camera.resolution=[7,7]", "camera.azimuth_deg=200", "camera.elevation_deg=20",
                               fmt::format("{}.elevation_deg={}", angle.first, degrees)}),
                    method, 256);
    };
    CAPTURE(angle.first, angle.second);
    check_same_image(at(angle.second), at(angle.second + (angle.second > 0 ? -0.001 : 0.001)), 0.003);
}

TEST_CASE("the sky mirrors about the sun's vertical plane, with no seam", "[edge_cases][any_sky][slow]") {
    const Method method = GENERATE(from_range(methods()));
    const int azimuth = GENERATE(90, 270);
    const Image image = draw(rgb_scene({fmt::format("camera.azimuth_deg={}", azimuth), "camera.elevation_deg=35",
                                        "camera.fov_deg=8", "camera.resolution=[9,9]"}),
                             method, 512);
    check_same_image(rearranged(image, [](int x, int y) { return std::array{8 - x, y}; }), image, 1e-3);
    const auto column = [&](int x) { return mean_of(image, 0, x, 0, 1, 9); };
    for (int x = 1; x < 8; ++x) check_straight(column(x - 1), column(x), column(x + 1), 0.002);
}

TEST_CASE("the zenith fades smoothly as the sun sinks to −12°", "[edge_cases][slow]") {
    // Walking away from the sun lowers it, and lets one scene hold every step.
    const Method method = GENERATE(from_range(methods()));
    std::vector<Probe> probes;
    for (int i = 0; i <= 280; ++i) {
        probes.push_back(probe_along(point_north(radians(0.05 * i), 2), carried_north({0, 0, 1}, radians(0.05 * i))));
    }
    const std::vector<ProbeValue> found = measure(
        rgb_scene({"sun.elevation_deg=2", "sun.azimuth_deg=180", "realtime.sky_view_size=[4,8]"}, probes), method, 512);
    for (std::size_t i = 1; i + 1 < found.size(); ++i) {
        CAPTURE(2 - 0.05 * static_cast<double>(i));
        const Estimate before = estimate_of(found[i - 1], 2);
        const Estimate here = estimate_of(found[i], 2);
        const Estimate after = estimate_of(found[i + 1], 2);
        if (std::max({before.error / before.value, here.error / here.value, after.error / after.value}) > 0.25)
            continue;
        CHECK((here.value < before.value || agree(here, before, 0)));
        check_straight(before, here, after, 0.02);
    }
    CHECK(found.back().radiance[2] < 1e-3 * found.front().radiance[2]);
}

TEST_CASE("nothing jumps as the camera rises through the top of the atmosphere", "[edge_cases][slow]") {
    const Method method = GENERATE(from_range(methods()));
    const auto from = [&](double altitude) {
        const std::vector probes = {probe_at(altitude, -90), probe_at(altitude, -12, 40),
                                    probe_at(altitude, -9.5, 200)};
        return measure(rgb_scene({"sun.elevation_deg=40"}, probes), method, 5000);
    };
    check_consistent(from(earth::height - 0.1), from(earth::height + 0.1));
}

TEST_CASE("the limb from 1e9 m has no noise or bands", "[edge_cases][slow]") {
    const Method method = GENERATE(from_range(methods()));
    const double elevation = -std::acos((earth::radius + 12000) / (earth::radius + 1e9)) / radians(1);
    const Scene scene =
        rgb_scene(fine_tables() + Overrides{"camera.position_m=[0,0,1e9]", "camera.resolution=[1,40]",
                                            fmt::format("camera.elevation_deg={}", elevation), "camera.fov_deg=3e-5",
                                            "sun.angular_diameter_deg=0", "render.max_order=1"});
    const Image image = draw(scene, method, 5000);
    for (int y = 0; y < 40; ++y) {
        const double exact =
            earth::single_scattering(View(scene.camera).ray(0.5, y + 0.5), direction_from_angles(10, 90), 0);
        check_consistent(mean_of(image, 0, 0, y, 1, 1), {exact}, 0.003);
    }
}

TEST_CASE("a rolled camera sees the same sky, turned", "[edge_cases][any_sky][slow]") {
    const Method method = GENERATE(from_range(methods()));
    const auto rolled = [&](const std::string& degrees) {
        return draw(rgb_scene({"camera.resolution=[8,8]", "camera.azimuth_deg=150", "camera.roll_deg=" + degrees}),
                    method, 512);
    };
    check_same_image(rolled("90"), rearranged(rolled("0"), [](int x, int y) { return std::array{7 - y, x}; }), 1e-3);
}

TEST_CASE("camera and sun carried far round the planet see the same sky", "[edge_cases][slow]") {
    const Method method = GENERATE(from_range(methods()));
    const auto carried = [&](double angle) {
        std::vector<Probe> probes;
        for (const double elevation : {-20.0, -0.04, 3.0, 60.0}) {
            probes.push_back(
                probe_along(point_north(angle, 2), carried_north(direction_from_angles(elevation, 140), angle)));
        }
        const Probe sun = probe_along({}, carried_north(direction_from_angles(10, 90), angle));
        return measure(rgb_scene({fmt::format("sun.elevation_deg={}", sun.elevation_deg),
                                  fmt::format("sun.azimuth_deg={}", sun.azimuth_deg)},
                                 probes),
                       method, 15000);
    };
    check_consistent(carried(2.3), carried(0), 2e-3);
}

}  // namespace airlight::test
