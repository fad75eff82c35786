#include <algorithm>
#include <numeric>

#include "support/agreement.hpp"
#include "support/catch.hpp"
#include "support/clouds.hpp"

namespace airlight::test {
namespace {

Scene cloudy_day(const Overrides& changes) {
    return rgb_scene(small_cumulus() +
                     Overrides{"sun.elevation_deg=40", "sun.azimuth_deg=220", "clouds.extinction_per_km=15",
                               "camera.elevation_deg=40", "camera.resolution=[96,54]"} +
                     changes);
}

Image last_of_sequence(const Scene& scene, int frames) {
    shared_gpu().render(scene);
    for (int frame = 0; frame + 1 < frames; ++frame) shared_gpu().render_next(scene_at_frame(scene, frame));
    return shared_gpu().render_next(scene_at_frame(scene, frames - 1)).image;
}

/// Relative errors against one frame with steps a quarter as long, from the least to the greatest.
std::vector<double> errors_against_fine(const Image& image, Scene scene) {
    scene.realtime.clouds.downscale = 1;
    scene.realtime.clouds.step_scale = 0.25;
    scene.realtime.clouds.max_steps = 4096;
    const Image fine = draw(scene, Method::realtime, 0);
    std::vector<double> errors;
    for (std::size_t i = 0; i < fine.radiance.size(); ++i)
        errors.push_back(std::abs(image.radiance[i] / fine.radiance[i] - 1));
    std::sort(errors.begin(), errors.end());
    return errors;
}

double mean_of_all(const std::vector<double>& values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

}  // namespace

TEST_CASE("after 32 frames the reprojected clouds are within 2% of a finely stepped frame", "[realtime][slow]") {
    const Scene scene = cloudy_day({GENERATE("realtime.clouds.downscale=1", "realtime.clouds.downscale=2")});
    const double settled = mean_of_all(errors_against_fine(last_of_sequence(scene, 32), scene));
    CHECK(settled < 0.02);
    CHECK(settled < 0.6 * mean_of_all(errors_against_fine(last_of_sequence(scene, 1), scene)));
}

// A trail is history in the wrong place, so with one the last frame would be worse than a frame with no history.
TEST_CASE("a turning camera, a flying one and the wind leave no trails", "[realtime][slow]") {
    const std::string motion =
        GENERATE("motion.camera_deg_per_s=[7,-40]", "motion.camera_m_per_s=[0,600,0]", "clouds.wind_m_per_s=[0,600]");
    const Scene scene = cloudy_day({"realtime.clouds.downscale=2", motion});
    const Scene last = scene_at_frame(scene, 15);
    const std::vector<double> moved = errors_against_fine(last_of_sequence(scene, 16), last);
    const std::vector<double> fresh = errors_against_fine(last_of_sequence(last, 1), last);
    CAPTURE(motion);
    CHECK(mean_of_all(moved) < mean_of_all(fresh));
    CHECK(moved[moved.size() * 99 / 100] < fresh[fresh.size() * 99 / 100]);
}

TEST_CASE("history is dropped when the clouds' keys change", "[realtime][slow]") {
    last_of_sequence(cloudy_day({}), 4);
    const Scene darker = cloudy_day({"clouds.albedo=0.5"});
    const Image next = shared_gpu().render_next(darker).image;
    check_same_image(next, last_of_sequence(darker, 1), 1e-6);
}

TEST_CASE("clouds are in the sky light, and a mesh hides those behind it", "[realtime][slow]") {
    const std::string roof =
        "mesh = [{ type = 'sheet', position_m = [0, 0, 10], size_m = [4, 4, 0], material.albedo = 0.5 }]";
    const Overrides gloom = {"clouds.shape=uniform", "clouds.albedo=0", "clouds.extinction_per_km=0.25",
                             "planet.albedo=0"};
    const std::vector<ProbeValue> found =
        measure(rgb_scene(white_room() + gloom, {probe_at(12, -90)}, roof), Method::realtime, 0);
    CHECK(found[0].radiance[0] == near(0.5 * 0.443209, 0.02));  // 2 E₃(0.5) of the irradiance gets through

    const Scene lamp =
        rgb_scene(white_room() + gloom + Overrides{"mesh.0.material.albedo=0", "mesh.0.material.emission=3"},
                  {probe_at(2, 90)}, roof);
    CHECK(measure(lamp, Method::realtime, 0)[0].radiance[0] == near(3, 1e-3));
}

}  // namespace airlight::test
