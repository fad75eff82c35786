#include <algorithm>
#include <cmath>

#include "airlight/scene.hpp"
#include "scene/contents.hpp"

namespace airlight {

Scene scene_at_frame(const Scene& scene, int frame) {
    if (frame == 0) return scene;
    Scene moved = scene;
    const double seconds = frame / scene.motion.frames_per_s;
    const auto turn = [&](double& elevation_deg, double& azimuth_deg, const std::array<double, 2>& rates) {
        elevation_deg = std::clamp(elevation_deg + seconds * rates[0], -90.0, 90.0);
        azimuth_deg = std::fmod(azimuth_deg + seconds * rates[1], 360);
    };
    for (std::size_t i = 0; i < 3; ++i) moved.camera.position_m[i] += seconds * scene.motion.camera_m_per_s[i];
    turn(moved.camera.elevation_deg, moved.camera.azimuth_deg, scene.motion.camera_deg_per_s);
    turn(moved.sun.elevation_deg, moved.sun.azimuth_deg, scene.motion.sun_deg_per_s);
    for (Clouds* layer : all_cloud_layers(moved)) layer->time_s += seconds;
    if (uses_own_shader(scene)) moved.realtime.shader.time_s += seconds;
    return checked(moved);
}

}  // namespace airlight
