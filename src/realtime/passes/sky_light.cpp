#include <algorithm>

#include "realtime/floats.hpp"
#include "realtime/passes/passes.hpp"
#include "realtime/sky_light_layout.hpp"

namespace airlight {
namespace {

// As in shaders/sky_capture.comp.
enum CaptureStage { capture, halve, convolve, prefilter };

// As in shaders/mesh_light.glsl.
constexpr int normal_zeniths = 13;
constexpr int normal_azimuths = 9;

/// Harmonics and irradiance are summed over a mip no larger than this.
constexpr int finest_convolved = 32;

struct CaptureBlock {
    shader::SimpleSky simple;
    shader::Float3 position{};
    std::int32_t side = 0;
    shader::Float3 sun_direction{};
    std::int32_t max_order = 0;
    shader::StepRule rule;
    shader::Float3 uniform_environment{};
    float more_padding = 0;
    shader::Float2 cloud_corner{};
    shader::Float2 padding{};
};

}  // namespace

void sky_light_pass(const Frame& frame, const Vec3& position_m, int max_order) {
    Pipeline& pipeline = frame.pipeline;
    const SkyLightLayout layout{frame.settings.sky_light_size};
    const Vec3 sun = direction_from_angles(frame.sky.sun.elevation_deg, frame.sky.sun.azimuth_deg);
    const bool simple = is_simple_sky(frame.settings);
    const CaptureBlock block{frame.scenery.block.simple,
                             shader::high_part(simple ? Vec3{} : (1 / metres_per_km) * position_m),
                             layout.side,
                             shader::high_part(sun),
                             max_order,
                             step_rule(frame.settings),
                             frame.scenery.block.uniform_environment,
                             0,
                             frame.clouds.corner};
    pipeline.capture.upload(gpu::bytes_of(block));
    pipeline.sky_light.resize(layout.texels() * sizeof(shader::Float4));

    const gpu::Bindings inputs =
        pipeline.background_bindings() + pipeline.cloud_bindings(frame.clouds.textures, frame.clouds.present) +
        gpu::Bindings{reads(12, pipeline.capture), reads(20, pipeline.assets.environment_texels)};
    pipeline.sky_light_memo.run_if_needed(
        pipeline.device, inputs + gpu::Bindings{reads(0, pipeline.sky_light)}, gpu::bytes_of(pipeline.features()), [&] {
            const auto run = [&](CaptureStage stage, int invocations, int mip) {
                const std::array constants = {invocations, mip};
                pipeline.run("sky light", "sky_capture.comp",
                             {inputs + gpu::Bindings{writes(first_output, pipeline.sky_light)},
                              gpu::bytes_of(constants),
                              {stage, stage == capture && frame.clouds.present ? 1 : 0},
                              rows_of_groups(invocations)});
            };
            run(capture, layout.texels_in_mip(0), 0);
            for (int mip = 1; mip < layout.mips(); ++mip) run(halve, layout.texels_in_mip(mip), mip);
            run(convolve, SkyLightLayout::first_filtered,
                std::max(layout.mips() - SkyLightLayout{finest_convolved}.mips(), 0));
            for (int mip = 0; mip < layout.mips(); ++mip) run(prefilter, layout.texels_in_mip(mip), mip);
        });
    if (simple || !frame.scenery.has_meshes()) return;

    const auto [suns, altitudes] = frame.scenery.light_cell_counts;
    pipeline.resize(pipeline.mesh_light, {suns, altitudes * normal_zeniths, normal_azimuths}, frame.settings);
    pipeline.run("sky light", "mesh_light.comp",
                 {inputs + gpu::Bindings{writes(first_output, pipeline.mesh_light)},
                  gpu::bytes_of(frame.scenery.block.first_light_cell),
                  {frame.clouds.present ? 1 : 0},
                  {suns, altitudes}});
}

}  // namespace airlight
