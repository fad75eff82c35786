#include "realtime/pipeline.hpp"

namespace airlight {

using gpu::Bindings;
using gpu::reads;
using gpu::uniform;

void Pipeline::upload(const RealtimeSettings& settings, const SkyInputs& sky, const Viewpoint& viewpoint,
                      const SceneryInputs& scenery) {
    atmosphere_.upload(gpu::bytes_of(sky.atmosphere));
    curves_.upload(gpu::bytes_of(sky.curve_points));
    lighting_.upload(gpu::bytes_of(sky.lighting));
    camera_.upload(gpu::bytes_of(viewpoint.camera));
    scenery_.upload(gpu::bytes_of(scenery.block));
    instances_.upload(gpu::bytes_of(scenery.instances));
    finishes_.upload(gpu::bytes_of(scenery.finishes));
    lamps_.upload(gpu::bytes_of(scenery.lamps));
    placeholder.resize(commands, {1, 1, 1}, VK_FORMAT_R16G16B16A16_SFLOAT, gpu::Texture::Use::table);
    status_.resize(sizeof(std::int32_t));
    deep_placeholder.resize(commands, {1, 1, 2}, VK_FORMAT_R16G16B16A16_SFLOAT, gpu::Texture::Use::table);
    distant_light.resize(sizeof(shader::Float4));
    if (sky_light.version == 0) sky_light.resize(0);
    features_ = {sky.constituent_count,
                 sky.is_directional ? sky.directional_size[0] : 0,
                 static_cast<int>(settings.sky),
                 settings.sky_view_mapping == RealtimeSettings::Mapping::linear ? 1 : 0,
                 sky.curve_points.empty() ? 0 : 1,
                 sky.layer_count};
}

gpu::Binding Pipeline::table(std::uint32_t slot, gpu::Texture& texture, bool deep) {
    return reads(slot, texture.version != 0 ? texture : (deep ? deep_placeholder : placeholder));
}

// The status is no result of a pass, so it is bound as something read, and writing it makes nothing stale.
Bindings Pipeline::medium_bindings() { return {uniform(0, atmosphere_), reads(1, curves_), reads(4, status_)}; }
Bindings Pipeline::sun_bindings() {
    return medium_bindings() + Bindings{uniform(2, lighting_), reads(5, transmittance)};
}
Bindings Pipeline::march_bindings() {
    return sun_bindings() + Bindings{table(6, multiple_scattering), table(32, directional, true)};
}
Bindings Pipeline::background_bindings() {
    return march_bindings() + Bindings{table(7, ground_light), table(33, scattering, true)};
}

Bindings Pipeline::view_table_bindings() {
    return {table(8, sky_view_radiance),   table(9, sky_view_depth), table(10, aerial_radiance, true),
            table(11, aerial_depth, true), table(34, ground_view),   table(35, slice_source),
            table(36, slice_extinction)};
}

Bindings Pipeline::mesh_bindings() {
    return {reads(13, assets.positions), reads(14, assets.attributes), reads(15, assets.indices),
            reads(16, instances_),       reads(17, finishes_),         reads(18, assets.colour_texels)};
}

Bindings Pipeline::scenery_bindings() {
    return mesh_bindings() +
           Bindings{reads(12, scenery_),         reads(19, lamps_),      reads(20, assets.environment_texels),
                    reads(21, distant_light),    table(22, shadow_maps), table(25, shadow_panes),
                    table(26, mesh_light, true), reads(27, sky_light)};
}

void Pipeline::resize(gpu::Texture& texture, std::array<int, 3> size, const RealtimeSettings& settings) {
    const bool half = settings.table_format == RealtimeSettings::Format::half;
    texture.resize(commands, size, half ? VK_FORMAT_R16G16B16A16_SFLOAT : VK_FORMAT_R32G32B32A32_SFLOAT,
                   gpu::Texture::Use::table);
}

void Pipeline::run(const std::string& pass, const std::string& shader, gpu::Dispatch dispatch) {
    dispatch.specialisation.insert(dispatch.specialisation.begin(), features_.begin(), features_.end());
    kernels_.try_emplace(shader, device, pass, shaders[shader]).first->second.run(commands, dispatch);
}

void Pipeline::submit() {
    commands.submit();
    if (status_.contents<std::int32_t>().front() == 0) return;
    throw Error(device.name() + " cut a shader's loops short. Lower the counts of steps or samples under [realtime]");
}

}  // namespace airlight
