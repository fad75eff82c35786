#include <algorithm>

#include <fmt/format.h>

#include "airlight/diagnose.hpp"
#include "diagnosis/sky_model.hpp"
#include "scene/contents.hpp"

namespace airlight {
namespace {

constexpr int widest = 128;
constexpr std::array resolution = {80, 46};

struct Pose {
    double sun_deg;
    double share_of_air;  ///< The camera's altitude, over the atmosphere's height
    double turn_deg;      ///< From the sun's azimuth
    double elevation_deg;
};

/// Each shows the horizon. No sun has set, since a table's own coarseness then outweighs most mistakes.
constexpr std::array<Pose, 4> poses = {
    {{55, 1e-4, 25, 27}, {28, 0.1, 65, 4}, {12, 0.025, 150, 14}, {3, 0.004, -25, 17}}};

Scene made_small(Scene scene) {
    std::array<int, 2>& size = scene.camera.resolution;
    if (size[0] > widest) size = {widest, std::max(static_cast<int>(std::lround(1.0 * size[1] * widest / size[0])), 1)};
    return scene;
}

}  // namespace

std::vector<CapturedView> choose_views(const Scene& scene, const std::function<Image(const Scene&)>& draw) {
    std::vector<CapturedView> views = {{"the scene's own view", made_small(scene), draw(made_small(scene))}};
    Scene base = without_scenery(scene);
    base.camera = {.position_m = {0, 0, std::max(scene.camera.position_m[2], 1.0)},
                   .elevation_deg = 10,
                   .azimuth_deg = scene.sun.azimuth_deg + 30,
                   .fov_deg = 100,
                   .width_m = scene.camera.width_m,
                   .resolution = {8, 4}};
    // A Shadertoy may have a camera and a sun of its own, and many skies are only ever seen from the ground.
    const std::vector<float> usual = draw(base).radiance;
    const auto follows = [&](auto change) {
        Scene changed = base;
        change(changed);
        return !std::ranges::equal(draw(changed).radiance, usual,
                                   [](float a, float b) { return !(std::abs(a - b) > 1e-3 * std::abs(b)); });
    };
    const bool turns = follows([](Scene& one) { one.camera.elevation_deg = 40; });
    const bool rises = follows([](Scene& one) { one.camera.position_m[2] += 50 * one.atmosphere.height_km; });
    const bool has_sun = follows([](Scene& one) { one.sun.elevation_deg += one.sun.elevation_deg > 30 ? -25 : 25; });
    if (!turns && !has_sun) return views;

    base.camera.resolution = resolution;
    if (!turns) base.camera = made_small(scene).camera;
    for (const Pose& pose : poses) {
        Scene one = base;
        if (has_sun) one.sun.elevation_deg = pose.sun_deg;
        if (rises) one.camera.position_m[2] = pose.share_of_air * scene.atmosphere.height_km * metres_per_km;
        if (turns) one.camera.azimuth_deg = scene.sun.azimuth_deg + pose.turn_deg;
        if (turns) one.camera.elevation_deg = pose.elevation_deg;
        views.push_back(
            {fmt::format("the sun at {:g}°, from {:.0f} m up", one.sun.elevation_deg, one.camera.position_m[2]), one,
             draw(one)});
    }
    if (!turns) return views;
    Scene narrow = views[1].scene;
    narrow.camera.azimuth_deg = narrow.sun.azimuth_deg;
    narrow.camera.elevation_deg = narrow.sun.elevation_deg;
    narrow.camera.fov_deg = std::min(2 * narrow.sun.angular_diameter_deg + 0.6, 90.0);
    narrow.camera.resolution = {15, 15};
    views.push_back({"the sun's disc", narrow, draw(narrow)});
    return views;
}

}  // namespace airlight
