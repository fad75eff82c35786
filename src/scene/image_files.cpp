#include "airlight/image.hpp"
#include "files/output_file.hpp"
#include "image/stored_image.hpp"
#include "scene/provenance.hpp"
#include "scene/writing/writer.hpp"

/// In memory a header's scene names files by their absolute paths, and on the disk from the image's own folder.
namespace airlight {

Image read_image_layer(const std::filesystem::path& file, const std::string& layer) {
    Image image = read_stored_image(file, layer);
    const std::optional<Scene> scene = recorded_scene(image, file.parent_path());
    if (scene && !paths_in(*scene).empty()) image.metadata["scene"] = to_toml(*scene);
    return image;
}

Image read_image(const std::filesystem::path& file) { return read_image_layer(file, ""); }

void write_exr(const Image& image, const std::filesystem::path& file) {
    const std::optional<Scene> scene = recorded_scene(image);
    const ProtectedInputs inputs(scene ? paths_in(*scene) : std::vector<std::filesystem::path>());
    write_stored_exr(image, header_in(file.parent_path(), image.metadata), file);
}

}  // namespace airlight
