#pragma once

#include <string>
#include <vector>

#include "airlight/scene.hpp"
#include "realtime/parameters.hpp"
#include "scene/camera.hpp"

namespace airlight {

/// A camera or a probe as the shaders take it. One that is below the ground is lifted onto it, with a warning.
struct Viewpoint {
    static Viewpoint of_camera(const Scene& scene, const Sun& sun);
    static Viewpoint of_probe(const Scene& scene, const Sun& sun, std::size_t index);

    View view;
    Vec3 position;  ///< In metres, once lifted
    shader::Camera camera;
    shader::Viewer viewer;
    /// How far each ray's own march replaces the tables. It is 1 where no sky view can serve, because the rays start
    /// in space or in different places, or the air holds layers of cloud with sharp edges. It rises to that over the
    /// top tenth of the atmosphere.
    float march_share = 0;
    bool has_frustum = false;
    std::vector<std::string> warnings;

private:
    Viewpoint(const Scene& scene, const Sun& sun, const View& chosen, const std::string& key);
};

}  // namespace airlight
