#include "scene/provenance.hpp"

#include <algorithm>
#include <sstream>

#include <fmt/format.h>

#include "airlight/error.hpp"
#include "files/checksum.hpp"
#include "files/memory.hpp"
#include "scene/contents.hpp"
#include "scene/named_files.hpp"
#include "scene/reading/reader.hpp"
#include "scene/writing/writer.hpp"
#include "spectrum/spectrum.hpp"

namespace airlight {
namespace {

namespace fs = std::filesystem;

constexpr std::array sampling_entries = {"estimator", "seed", "shard", "layers"};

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
    if (!has_exported_meshes(scene)) scene.axes = {};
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

bool has_exported_meshes(const Scene& scene) {
    return (scene.axes == Axes::unreal || scene.axes == Axes::unity) &&
           std::ranges::count(scene.meshes, Mesh::Type::file, &Mesh::type) > 0;
}

Metadata header_for(const Scene& scene, const std::string& method) {
    return {{"scene", to_toml(scene)},
            {"scene_hash", scene_hash(scene)},
            {"files_hash", files_hash(scene)},
            {"version", std::string(AIRLIGHT_VERSION)},
            {"method", method}};
}

void check_image_memory(const Scene& scene, double bytes_per_pixel) {
    const auto [width, height] = scene.camera.resolution;
    const std::size_t wavelengths = scene.spectrum.wavelengths_nm.size();
    check_memory(bytes_per_pixel * width * height,
                 fmt::format("an image of camera.resolution = [{}, {}]{}{}{}", width, height,
                             wavelengths > 0 ? fmt::format(" with {} spectrum.wavelengths_nm", wavelengths) : "",
                             scene.render.layers.empty() ? "" : " and its render.layers",
                             scene.render.polarisation ? " and render.polarisation" : ""));
}

Image image_for(const Scene& scene, const std::string& method) {
    Image image = Image::blank(scene.camera.resolution[0], scene.camera.resolution[1], channel_names(scene.spectrum));
    image.metadata = header_for(scene, method);
    return image;
}

std::optional<Scene> recorded_scene(const Image& image, const fs::path& folder) {
    const std::string text = header_text(image, "scene");
    if (text.empty()) return std::nullopt;
    try {
        return parse_recorded_scene(text, folder);
    } catch (const Error&) {
        return std::nullopt;
    }
}

Metadata header_in(const fs::path& folder, Metadata header) {
    const std::optional<Scene> scene = recorded_scene({.metadata = header});
    if (scene && !paths_in(*scene).empty()) header["scene"] = to_toml(*scene, folder);
    return header;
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
    const std::array revisions = {header_text(headers[0], "revisions"), header_text(headers[1], "revisions")};
    if (revisions[0] != revisions[1]) {
        return fmt::format("another release of airlight rendered it, and a correction of the physics lies between ({})",
                           std::ranges::max(revisions, {}, &std::string::size));
    }
    return std::nullopt;
}

std::optional<std::string> render_difference(const Metadata& before, const Metadata& now) {
    if (const std::optional<std::string> difference = physical_difference(before, now))
        return "it is of another scene: " + *difference;
    for (const char* entry : sampling_entries) {
        const std::array values = {header_text({.metadata = before}, entry), header_text({.metadata = now}, entry)};
        if (values[0] != values[1])
            return fmt::format("its {} is '{}', and this render's is '{}'", entry, values[0], values[1]);
    }
    return std::nullopt;
}

std::string render_tag(const Metadata& header) {
    const Image holder{.metadata = header};
    Checksum sum;
    if (const std::optional<Scene> scene = recorded_scene(holder)) {
        for (const std::string& key : physical_keys(*scene)) sum.add(key);
    }
    for (const char* entry : sampling_entries) sum.add(header_text(holder, entry)).add("\n");
    if (const std::string revisions = header_text(holder, "revisions"); !revisions.empty()) sum.add(revisions);
    return sum.add(header_text(holder, "files_hash")).hex().substr(8);
}

}  // namespace airlight
