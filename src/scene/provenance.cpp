#include "scene/provenance.hpp"

#include <sstream>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/checksum.hpp"
#include "scene/contents.hpp"
#include "scene/named_files.hpp"
#include "scene/reading/reader.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path*> files_of(Scene& scene) {
    std::vector<fs::path*> files = {&scene.environment.image};
    for (Clouds* layer : all_cloud_layers(scene)) files.insert(files.end(), {&layer->file, &layer->weather_map});
    for (Mesh& mesh : scene.meshes) files.insert(files.end(), {&mesh.file, &mesh.material.texture});
    std::erase_if(files, [](const fs::path* file) { return file->empty(); });
    return files;
}

std::string files_hash(Scene scene) {
    Checksum sum;
    for (const fs::path* file : files_of(scene)) sum.add(contents_hash(*file));
    return sum.hex();
}

/// One line for each key that the true image depends on, such as "sun.elevation_deg = 10".
std::vector<std::string> physical_keys(Scene scene) {
    for (fs::path* file : files_of(scene)) *file = "a file";
    for (Constituent& constituent : scene.atmosphere.constituents) {
        constituent.name.clear();
        if (!scene.render.refraction) constituent.refractivity = {};
    }
    for (LightSource& light : scene.lights) light.name.clear();
    for (Mesh& mesh : scene.meshes) mesh.name.clear();
    scene.atmosphere.preset.clear();
    scene.probes.clear();
    scene.realtime = {};
    scene.validate = {};
    scene.motion = {};
    scene.axes = {};
    scene.camera.exposure_stops = scene.render.majorant_scale = scene.render.layer_orders = 0;
    scene.render.layers.clear();
    scene.render.wavelength_sampling = {};
    scene.render.lamp_sampling = {};

    std::vector<std::string> keys;
    std::istringstream text(to_toml(scene));
    std::string table;
    for (std::string line; std::getline(text, line);) {
        if (line.starts_with('[')) {
            table = line.substr(line.find_first_not_of('['), line.find(']') - line.find_first_not_of('[')) + ".";
        } else if (!line.empty()) {
            keys.push_back(table + line);
        }
    }
    return keys;
}

}  // namespace

Metadata header_for(const Scene& scene, const std::string& method) {
    return {{"scene", to_toml(scene)},
            {"scene_hash", scene_hash(scene)},
            {"files_hash", files_hash(scene)},
            {"version", std::string(AIRLIGHT_VERSION)},
            {"method", method}};
}

Image image_for(const Scene& scene, const std::string& method) {
    Image image = Image::blank(scene.camera.resolution[0], scene.camera.resolution[1], channel_names(scene.spectrum));
    image.metadata = header_for(scene, method);
    return image;
}

std::optional<Scene> recorded_scene(const Image& image) {
    const std::string text = header_text(image, "scene");
    if (text.empty()) return std::nullopt;
    try {
        return parse_recorded_scene(text);
    } catch (const Error&) {
        return std::nullopt;
    }
}

// Both are read afresh, so a key that an older release did not write has its default, and is no difference.
std::optional<std::string> physical_difference(const Metadata& before, const Metadata& now) {
    const std::array<Image, 2> headers = {Image{.metadata = before}, Image{.metadata = now}};
    const std::array scenes = {recorded_scene(headers[0]), recorded_scene(headers[1])};
    if (!scenes[0] || !scenes[1]) return "its header holds no scene that this airlight can read";
    const std::array keys = {physical_keys(*scenes[0]), physical_keys(*scenes[1])};
    const auto [old_key, new_key] = std::mismatch(keys[0].begin(), keys[0].end(), keys[1].begin(), keys[1].end());
    if (old_key != keys[0].end() && new_key != keys[1].end())
        return fmt::format("it has {:.80} in place of {:.80}", *old_key, *new_key);
    if (keys[0].size() != keys[1].size()) return "it has other keys";
    if (header_text(headers[0], "files_hash") != header_text(headers[1], "files_hash"))
        return "a mesh, an image or a grid that it names differs";
    return std::nullopt;
}

}  // namespace airlight
