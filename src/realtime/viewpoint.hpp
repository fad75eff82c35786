#pragma once

#include <string>
#include <vector>

#include "airlight/scene.hpp"
#include "realtime/parameters.hpp"
#include "scene/camera.hpp"

namespace airlight {

/// A camera or a probe as the shaders take it. One that is below the ground is lifted onto it, with a warning.
struct Viewpoint {
    static Viewpoint of_camera(const Scene& scene);
    static Viewpoint of_probe(const Scene& scene, std::size_t index);

    shader::Camera camera;
    shader::Viewer viewer;
    std::array<int, 2> size{};
    /// How far each ray's own march replaces the tables. It is 1 where no sky view can serve, because the rays start
    /// in space or in different places, and rises to that over the top tenth of the atmosphere.
    float march_share = 0;
    bool has_frustum = false;
    std::vector<std::string> warnings;

private:
    Viewpoint(const Scene& scene, const View& view, const std::string& key);
};

}  // namespace airlight
