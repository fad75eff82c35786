#pragma once

#include <algorithm>
#include <map>
#include <string>

#include "realtime/cloud_textures.hpp"
#include "realtime/scenery_inputs.hpp"
#include "realtime/shader_library.hpp"

namespace airlight {

/// The slots that passes write to, as in shaders/bindings.glsl.
inline constexpr std::uint32_t first_output = 30;
inline constexpr std::uint32_t second_output = 31;

struct LightProbes {
    gpu::Texture table;
    gpu::Memo memo;
};

/// Everything that lives on the GPU from one frame to the next.
class Pipeline {
public:
    Pipeline(gpu::Device& opened, const ShaderLibrary& library) : device(opened), shaders(library) {}

    /// Only between submissions.
    void upload(const RealtimeSettings& settings, const SkyInputs& sky, const Viewpoint& viewpoint,
                const SceneryInputs& scenery);

    /// What the shader includes read. Each set holds those before it.
    gpu::Bindings medium_bindings();
    gpu::Bindings sun_bindings();
    gpu::Bindings march_bindings();
    gpu::Bindings background_bindings();

    gpu::Bindings camera_bindings() { return {gpu::uniform(3, camera_)}; }
    gpu::Bindings parameter_bindings() {
        return medium_bindings() + camera_bindings() + gpu::Bindings{uniform(2, lighting_)};
    }
    gpu::Bindings view_table_bindings();
    gpu::Bindings mesh_bindings();
    gpu::Bindings scenery_bindings();
    gpu::Bindings cloud_bindings(CloudTextures& layer, bool in_use) {
        return layer.bindings(in_use, placeholder, deep_placeholder);
    }
    void forget_cloud_histories() {
        for (auto& layer : cloud_layers_) layer.second.histories.clear();
    }
    /// Those of a layer, which are made at first need.
    CloudTextures& cloud_layer(std::size_t index) { return cloud_layers_.try_emplace(index, device).first->second; }

    /// Each sun and each three channels keep their own.
    LightProbes& light_probes(const SkyInputs& sky) {
        return light_probes_.try_emplace({sky.first_channel, sky.sun_number}, LightProbes{gpu::Texture(device)})
            .first->second;
    }

    void resize(gpu::Texture& texture, std::array<int, 3> size, const RealtimeSettings& settings);

    /// Records a compute shader, unless its results are up to date. The features go before any
    /// specialisation that the dispatch gives. Shaders with the same `pass` share its time.
    void run(const std::string& pass, const std::string& shader, gpu::Dispatch dispatch);

    /// The constants that bindings.glsl declares.
    const gpu::Specialisation& features() const { return features_; }

    /// Runs what is recorded, and waits.
    void submit();

    gpu::Device& device;
    const ShaderLibrary& shaders;
    gpu::Commands commands{device};
    gpu::Texture transmittance{device};
    gpu::Texture multiple_scattering{device};
    gpu::Texture ground_light{device};
    gpu::Texture sky_view_radiance{device};
    gpu::Texture sky_view_depth{device};
    gpu::Texture aerial_radiance{device};
    gpu::Texture aerial_depth{device};
    gpu::Texture directional{device};
    gpu::Texture scattering{device};
    gpu::Texture ground_view{device};
    gpu::Texture slice_source{device};
    gpu::Texture slice_extinction{device};
    gpu::Buffer distant_light{device};
    gpu::Buffer capture{device};
    gpu::Buffer sky_light{device};
    gpu::Texture mesh_light{device};
    gpu::Memo directional_memo;
    gpu::Memo sky_light_memo;
    gpu::Memo baked_memo;
    gpu::Buffer pixels{device};
    gpu::Buffer queue{device};
    gpu::Buffer table_entries{device};
    gpu::Texture spare_flat{device};  ///< These two fill outputs that are not written
    gpu::Texture spare_deep{device};
    Assets assets{device};
    gpu::Texture placeholder{device};  ///< For a slot that must be filled, but is not read
    gpu::Texture deep_placeholder{device};
    gpu::Texture shadow_maps{device};
    gpu::Texture shadow_panes{device};
    gpu::Texture opaque_layer{device};
    std::array<gpu::Texture, 2> layers{gpu::Texture(device),
                                       gpu::Texture(device)};  ///< Of transparent meshes, by turns
    std::optional<gpu::Rasteriser> rasteriser;

private:
    std::map<std::size_t, CloudTextures> cloud_layers_;
    std::map<std::pair<std::size_t, std::size_t>, LightProbes> light_probes_;
    /// A table that no pass has made is not read either.
    gpu::Binding table(std::uint32_t slot, gpu::Texture& texture, bool deep = false);

    gpu::Buffer atmosphere_{device};
    gpu::Buffer curves_{device};
    gpu::Buffer lighting_{device};
    gpu::Buffer camera_{device};
    gpu::Buffer status_{device};
    gpu::Buffer scenery_{device};
    gpu::Buffer instances_{device};
    gpu::Buffer finishes_{device};
    gpu::Buffer lamps_{device};
    gpu::Specialisation features_;
    std::map<std::string, gpu::Kernel> kernels_;  ///< By their file
};

/// The groups of 8 × 8 invocations that cover a size.
inline std::array<int, 2> tiles(int width, int height) { return {(width + 7) / 8, (height + 7) / 8}; }

/// The groups of 64 invocations that cover a count, as shaders/invocation.glsl has them: in rows so short that one is
/// never too much work for a submission.
inline std::array<int, 2> rows_of_groups(int invocations) {
    const int groups = (invocations + 63) / 64;
    return {std::min(groups, 32), (groups + 31) / 32};
}

inline shader::StepRule step_rule(const RealtimeSettings& settings) {
    return {static_cast<float>(settings.min_steps), static_cast<float>(settings.max_steps),
            static_cast<float>(settings.max_steps_distance_km)};
}

}  // namespace airlight
