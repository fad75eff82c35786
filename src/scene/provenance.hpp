#pragma once

#include <optional>
#include <string>

#include "airlight/image.hpp"
#include "airlight/scene.hpp"

/// What an image's header says of the scene that it shows.
namespace airlight {

/// A black image of the camera's size and the scene's channels, whose header holds the scene and the method.
Image image_for(const Scene& scene, const std::string& method);

/// The scene in a header, if there is one that this release can read. The files that it names need not exist.
std::optional<Scene> recorded_scene(const Image& image);

/// The first thing that would make the true images of two headers differ, in words. Real-time settings, names, probes
/// and where files lie make no difference, and the contents of those files do.
std::optional<std::string> physical_difference(const Metadata& before, const Metadata& now);

Metadata header_for(const Scene& scene, const std::string& method);

}  // namespace airlight
