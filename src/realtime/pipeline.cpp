#include "realtime/pipeline.hpp"

namespace airlight {

using gpu::Bindings;
using gpu::reads;
using gpu::uniform;

void Pipeline::upload(const SkyInputs& sky, const Viewpoint& viewpoint, const SceneryInputs& scenery) {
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
    constituent_count_ = sky.constituent_count;
}

// The status is no result of a pass, so it is bound as something read, and writing it makes nothing stale.
Bindings Pipeline::medium_bindings() { return {uniform(0, atmosphere_), reads(1, curves_), reads(4, status_)}; }
Bindings Pipeline::sun_bindings() {
    return medium_bindings() + Bindings{uniform(2, lighting_), reads(5, transmittance)};
}
Bindings Pipeline::march_bindings() { return sun_bindings() + Bindings{reads(6, multiple_scattering)}; }
Bindings Pipeline::background_bindings() { return march_bindings() + Bindings{reads(7, ground_light)}; }

Bindings Pipeline::view_table_bindings() {
    return {reads(8, sky_view_radiance), reads(9, sky_view_depth), reads(10, aerial_radiance), reads(11, aerial_depth)};
}

Bindings Pipeline::mesh_bindings() {
    return {reads(13, assets.positions), reads(14, assets.attributes), reads(15, assets.indices),
            reads(16, instances_),       reads(17, finishes_),         reads(18, assets.colour_texels)};
}

Bindings Pipeline::scenery_bindings(int layer_count) {
    Bindings bindings =
        mesh_bindings() + Bindings{reads(12, scenery_), reads(19, lamps_), reads(20, assets.environment_texels),
                                   reads(21, sky_light), reads(22, layer_count > 0 ? shadow_maps : placeholder)};
    for (int i = 0; i < shader::most_layers; ++i)
        bindings.push_back(reads(23 + i, i < layer_count ? layers.at(i) : placeholder));
    return bindings;
}

void Pipeline::resize(gpu::Texture& table, std::array<int, 3> size, const RealtimeSettings& settings) {
    const bool half = settings.table_format == RealtimeSettings::Format::half;
    table.resize(commands, size, half ? VK_FORMAT_R16G16B16A16_SFLOAT : VK_FORMAT_R32G32B32A32_SFLOAT,
                 gpu::Texture::Use::table);
}

void Pipeline::run(const std::string& pass, const std::string& shader, gpu::Dispatch dispatch) {
    dispatch.specialisation.insert(dispatch.specialisation.begin(), constituent_count_);
    kernels_.try_emplace(shader, device, pass, shaders[shader]).first->second.run(commands, dispatch);
}

void Pipeline::submit() {
    commands.submit();
    if (status_.contents<std::int32_t>().front() == 0) return;
    throw Error(device.name() + " cut a shader's loops short. Lower the counts of steps or samples under [realtime]");
}

}  // namespace airlight
