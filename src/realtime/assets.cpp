#include "realtime/assets.hpp"

#include <algorithm>
#include <cmath>

#include "image/panorama.hpp"
#include "scene/contents.hpp"
#include "scene/named_files.hpp"

namespace airlight {
namespace {

std::filesystem::path skybox_of(const Scene& scene) {
    return scene.realtime.sky == RealtimeSettings::Sky::skybox ? scene.realtime.skybox.file : "";
}

/// Changes with the keys that shape the assets, and with the files that those name.
std::string fingerprint_of(const Scene& scene) {
    const Scene assets{.planet = {scene.planet.radius_km},
                       .environment = {.image = scene.environment.image},
                       .meshes = scene.meshes,
                       .axes = scene.axes};
    std::vector<std::filesystem::path> files = {scene.environment.image, skybox_of(scene)};
    for (const Mesh& mesh : scene.meshes) files.insert(files.end(), {mesh.file, mesh.material.texture});
    std::string text = to_toml(assets) + (is_simple_sky(scene.realtime) ? "simple" : "");
    for (const auto& file : files) text += file.string() + contents_hash(file);
    return text;
}

shader::Attributes attributes_of(const Part& part, std::size_t vertex) {
    shader::Attributes result;
    if (!part.normals.empty()) result.normal = part.normals[vertex];
    if (!part.uvs.empty()) result.uv = part.uvs[vertex];
    for (std::size_t c = 0; c < 3 && !part.colours.empty(); ++c) {
        result.colour[c] = static_cast<std::uint8_t>(std::lround(255 * std::sqrt(part.colours[vertex][c])));
    }
    return result;
}

}  // namespace

void Assets::load(const Scene& scene) {
    const std::string wanted = fingerprint_of(scene);
    if (wanted == loaded_) return;
    rays_.reset();
    model = load_model(scene);
    opaque = model.is_opaque();
    if (std::ranges::any_of(model.parts, [](const Part& part) { return !part.emission_uvs.empty(); }))
        model.warnings.emplace_back(
            "the real-time path maps a texture of emission as it does the material's colour, though the file maps it "
            "otherwise");
    upload_geometry();
    upload_textures();
    upload_environment(scene);
    loaded_ = wanted;
}

const MeshRays* Assets::rays() {
    if (model.instances.empty()) return nullptr;
    return rays_ ? &*rays_ : &rays_.emplace(model);
}

bool Assets::is_under_roof(const Vec3& point, const Vec3& up) {
    return !model.instances.empty() && !model.bounds.clip({point, up}, {0, infinity}).empty() &&
           rays()->is_covered(point, up);
}

void Assets::upload_geometry() {
    std::stable_sort(model.instances.begin(), model.instances.end(),
                     [](const Instance& a, const Instance& b) { return a.part < b.part; });
    std::vector<Point3> all_positions;
    std::vector<shader::Attributes> all_attributes;
    std::vector<std::uint32_t> all_indices;
    draws.clear();
    std::uint32_t instance = 0;
    for (const Part& part : model.parts) {
        gpu::Draw draw{static_cast<std::uint32_t>(all_indices.size()),
                       static_cast<std::uint32_t>(3 * part.triangles.size()), instance};
        for (; instance < model.instances.size() && model.instances[instance].part == draws.size(); ++instance)
            ++draw.instance_count;
        draws.push_back(draw);
        for (const auto& triangle : part.triangles) {
            for (const std::uint32_t corner : triangle)
                all_indices.push_back(static_cast<std::uint32_t>(all_positions.size()) + corner);
        }
        all_positions.insert(all_positions.end(), part.positions.begin(), part.positions.end());
        for (std::size_t i = 0; i < part.positions.size(); ++i) all_attributes.push_back(attributes_of(part, i));
    }
    positions.upload(gpu::bytes_of(all_positions));
    attributes.upload(gpu::bytes_of(all_attributes));
    indices.upload(gpu::bytes_of(all_indices));
}

void Assets::upload_textures() {
    std::vector<ColourMap::Texel> texels;
    textures.clear();
    for (const ColourMap& map : model.textures) {
        const Sampler& how = map.sampler();
        const int sampling = static_cast<int>(how.wrap[0]) + 4 * static_cast<int>(how.wrap[1]) +
                             (how.nearest ? 16 : 0) + 32 * how.cutoff;
        textures.push_back({static_cast<int>(texels.size()), map.width(), map.height(), sampling});
        texels.insert(texels.end(), map.texels().begin(), map.texels().end());
    }
    colour_texels.upload(gpu::bytes_of(texels));
}

void Assets::upload_environment(const Scene& scene) {
    const bool is_skybox = is_simple_sky(scene.realtime);
    const std::filesystem::path file = is_skybox ? skybox_of(scene) : scene.environment.image;
    Bitmap map =
        file.empty() ? Bitmap{} : read_panorama(file, is_skybox ? CubeGuess::by_proportions : CubeGuess::if_plain);
    model.warnings.insert(model.warnings.end(), map.warnings.begin(), map.warnings.end());
    environment = is_skybox || file.empty() ? EnvironmentImage() : EnvironmentImage(map);

    constexpr int widest_captured = 512;
    constexpr std::size_t most_texels = (1U << 23U) - widest_captured * widest_captured;  // every device allows 128 MB
    while (map.texels.size() > most_texels) map = halved(map);
    Bitmap small = is_skybox ? map : environment.rest();
    while (std::max(small.width, small.height) > widest_captured) small = halved(small);
    panorama = {0, map.width, map.height};
    small_panorama = {static_cast<int>(map.texels.size()), small.width, small.height};
    map.texels.insert(map.texels.end(), small.texels.begin(), small.texels.end());
    environment_texels.upload(gpu::bytes_of(map.texels));
}

}  // namespace airlight
