#pragma once

#include <optional>
#include <string>

#include "airlight/image.hpp"
#include "airlight/scene.hpp"

/// What an image's header says of the scene that it shows.
namespace airlight {

/// Throws an Error that names the keys, unless there is the memory for so many bytes in each of the camera's pixels.
void check_image_memory(const Scene& scene, double bytes_per_pixel);

/// A black image of the camera's size and the scene's channels, whose header holds the scene and the method.
Image image_for(const Scene& scene, const std::string& method);

/// The scene in a header, if there is one that this release can read. The files that it names need not exist,
/// and are taken from `folder`.
std::optional<Scene> recorded_scene(const Image& image, const std::filesystem::path& folder = {});

/// Whether the scene's axes turn any of its meshes, and so are more than a way of writing it.
bool has_exported_meshes(const Scene& scene);

/// A header as it is stored in a folder, with its scene naming files from there.
Metadata header_in(const std::filesystem::path& folder, Metadata header);

/// The first thing that would make the true images of two headers differ, in words. Real-time settings, names, probes
/// and where files lie make no difference, and the contents of those files do. So do the revisions of the physics.
std::optional<std::string> physical_difference(const Metadata& before, const Metadata& now);

/// The same for two runs of the path tracer, which must also have the same estimator, seed, shard and layers if they
/// are to take the same samples.
std::optional<std::string> render_difference(const Metadata& before, const Metadata& now);

/// Eight hexadecimal digits, which are the same for two headers if there is no such difference.
std::string render_tag(const Metadata& header);

Metadata header_for(const Scene& scene, const std::string& method);

}  // namespace airlight
