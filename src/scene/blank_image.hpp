#pragma once

#include <string>

#include "airlight/image.hpp"
#include "airlight/scene.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight {

/// A black image of the camera's size and the scene's channels, whose metadata hold the scene and the method.
inline Image image_for(const Scene& scene, const std::string& method) {
    Image image = Image::blank(scene.camera.resolution[0], scene.camera.resolution[1], channel_names(scene.spectrum));
    image.metadata = {{"scene", to_toml(scene)},
                      {"scene_hash", scene_hash(scene)},
                      {"version", std::string(AIRLIGHT_VERSION)},
                      {"method", method}};
    return image;
}

}  // namespace airlight
