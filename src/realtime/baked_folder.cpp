#include "realtime/baked_folder.hpp"

#include <nlohmann/json.hpp>

#include "files/checksum.hpp"
#include "files/output_file.hpp"
#include "files/signals.hpp"
#include "files/text_file.hpp"
#include "image/texture_file.hpp"
#include "realtime/sky_light_layout.hpp"
#include "realtime/table_list.hpp"
#include "scene/provenance.hpp"

namespace airlight {
namespace {

namespace fs = std::filesystem;
using Manifest = nlohmann::ordered_json;

constexpr int baked_version = 1;
constexpr const char* manifest_name = "manifest.json";

Manifest write_texture(const TextureData& data, const std::string& name, const fs::path& folder,
                       std::vector<std::string>& files) {
    Manifest entry = {{"size", data.size},    {"format", data.half ? "RGBA16F" : "RGBA32F"},
                      {"cube", data.cube},    {"mips", data.mips},
                      {"dds", name + ".dds"}, {"checksum", Checksum().add(data.bytes).hex()}};
    write_dds(data, folder / files.emplace_back(name + ".dds"));
    for (int mip = 0; mip < data.mips; ++mip) {
        write_exr(data, mip,
                  folder / files.emplace_back(name + (data.mips > 1 ? "_" + std::to_string(mip) : "") + ".exr"));
        entry["exr"].push_back(files.back());
    }
    return entry;
}

/// These are written in the scene's own units.
Manifest write_sky_light(const Frame& frame, const fs::path& folder, std::vector<std::string>& files) {
    const std::span<const shader::Float4> stored = frame.pipeline.sky_light.contents<shader::Float4>();
    std::vector<shader::Float4> texels(stored.begin(), stored.end());
    for (shader::Float4& texel : texels) {
        for (std::size_t c = 0; c < shader_channels; ++c)
            texel[c] = static_cast<float>(texel[c] * frame.sky.light_unit[c]);
    }
    const SkyLightLayout layout{frame.settings.sky_light_size};
    const auto cube = [&](const char* name, int first, int side, int mips) {
        const std::string bytes(reinterpret_cast<const char*>(&texels[first]),
                                SkyLightLayout{side}.texels_before_mip(mips) * sizeof(texels[0]));
        return write_texture({{side, side, 1}, false, true, mips, bytes}, name, folder, files);
    };
    Manifest light = {
        {"mapping", "faces +x, -x, +y, -y, +z, -z, with x east, y up and z north. An EXR has them in a column"},
        {"unit", "the scene's own, with no scale"},
        {"radiance", cube("sky_radiance", layout.first_plain(), layout.side, 1)},
        {"irradiance", cube("sky_irradiance", SkyLightLayout::harmonics, SkyLightLayout::irradiance_side, 1)},
        {"ggx", cube("sky_ggx", SkyLightLayout::first_filtered, layout.side, layout.mips())},
        {"harmonics_basis",
         "of radiance, orthonormal, with x east, y north and z up: 1, y, z, x, xy, yz, 3z^2 - 1, xz, x^2 - y^2"}};
    for (int mip = 0; mip < layout.mips(); ++mip) light["ggx"]["roughness"].push_back(mip / (layout.mips() - 1.0));
    for (int i = 0; i < SkyLightLayout::harmonics; ++i)
        light["harmonics"].push_back({texels[i][0], texels[i][1], texels[i][2]});
    return light;
}

void check_fits(const Manifest& manifest, const Scene& scene, const Frame& frame, const std::string& name) {
    if (manifest.at("format_version").get<int>() > baked_version)
        throw Error(fmt::format("cannot read {}: a newer airlight wrote it", name));
    const std::optional<Scene> baked =
        recorded_scene({.metadata = {{"scene", manifest.at("scene").get<std::string>()}}});
    if (!baked || !manifest.at("tables").contains("scattering")) {
        throw Error(fmt::format("{} holds no precomputed sky. Bake it with --set realtime.sky=precomputed", name));
    }
    Scene with_own_orders = *baked;
    with_own_orders.realtime.orders = scene.realtime.orders;
    const SkyInputs then(with_own_orders, frame.sky.first_channel, 0, frame.pipeline.assets.environment.mean_light(),
                         Goal::tables);
    if (then.air_and_light() != frame.sky.air_and_light()) {
        throw Error(fmt::format("{} was baked for another atmosphere, planet or kind of light than the scene's", name));
    }
    if (baked->realtime.baked_sun == RealtimeSettings::BakedSun::fixed &&
        then.lighting.fixed_sun != frame.sky.lighting.fixed_sun) {
        throw Error(fmt::format("{} serves only realtime.baked_sun = \"fixed\" with the sun at {}°", name,
                                then.sun.elevation_deg));
    }
}

}  // namespace

std::vector<std::string> write_baked(const Scene& scene, const Frame& frame, const fs::path& folder) {
    const SignalHold hold;  // the manifest must match the tables
    std::vector<std::string> files;
    Manifest manifest = {
        {"format_version", baked_version},
        {"version", AIRLIGHT_VERSION},
        {"light_unit", frame.sky.light_unit},
        {"decoding",
         "(stored * scale) ^ power, or 2 ^ stored * scale if the power is 0. An EXR has a table's slices in a column"}};
    for (const BakedTable& table : tables_of(frame)) {
        const TextureData data{table.texture->size(), table.texture->is_half(), false, 1,
                               table.texture->download(frame.pipeline.commands)};
        Manifest& entry = manifest["tables"][table.name] = write_texture(data, table.name, folder, files);
        entry.update({{"scale", table.encoding.scale},
                      {"power", table.encoding.power},
                      {"unit", table.unit},
                      {"mapping", table.mapping},
                      {"shader", table.shader}});
    }
    manifest["sky_light"] = write_sky_light(frame, folder, files);
    manifest["scene"] = to_toml(scene, folder);
    write_whole(folder / files.emplace_back(manifest_name),
                manifest.dump(2, ' ', false, Manifest::error_handler_t::replace) + "\n");
    return files;
}

void load_baked(const Scene& scene, const Frame& frame) {
    Pipeline& pipeline = frame.pipeline;
    const fs::path file = scene.realtime.baked / manifest_name;
    const std::string text = read_text(file);
    std::vector<std::byte> inputs = frame.sky.air_and_light();
    gpu::append(inputs, std::as_bytes(std::span(text)));
    gpu::append(inputs, gpu::bytes_of(frame.sky.lighting.fixed_sun));
    const gpu::Bindings loaded = {reads(0, pipeline.transmittance), reads(0, pipeline.ground_light),
                                  reads(0, pipeline.scattering)};
    pipeline.baked_memo.run_if_needed(pipeline.device, loaded, inputs, [&] {
        try {
            const Manifest manifest = Manifest::parse(text, nullptr, true, /*ignore_comments=*/true);
            check_fits(manifest, scene, frame, file.string());
            const std::vector<BakedTable> tables = tables_of(frame);
            for (const BakedTable& table : std::span(tables).first(loaded.size())) {
                const fs::path part = scene.realtime.baked / (std::string(table.name) + ".dds");
                const TextureData data = read_dds(part);
                if (Checksum().add(data.bytes).hex() !=
                        manifest.at("tables").at(table.name).at("checksum").get<std::string>() ||
                    (data.size[2] > 1) != (table.texture == &pipeline.scattering)) {
                    throw Error(fmt::format("cannot read {}: it is damaged, or is of another bake than its manifest",
                                            part.string()));
                }
                table.texture->resize(pipeline.commands, data.size,
                                      data.half ? VK_FORMAT_R16G16B16A16_SFLOAT : VK_FORMAT_R32G32B32A32_SFLOAT,
                                      gpu::Texture::Use::table);
                table.texture->upload(pipeline.commands, data.bytes);
            }
        } catch (const Manifest::exception& failure) {
            throw Error(fmt::format("cannot read {}: it is damaged: {}", file.string(), failure.what()));
        }
    });
}

}  // namespace airlight
