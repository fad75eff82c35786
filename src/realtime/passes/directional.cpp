#include <list>

#include "realtime/passes/passes.hpp"

namespace airlight {
namespace {

// As in shaders/directional.comp and directional_harmonics.glsl.
enum SolverStage {
    find_moments,
    find_transfer,
    invert_transfer,
    gather_direct,
    gather_diffuse,
    project,
    diffuse,
    store,
    store_ground
};
constexpr int phase_moment_count = 8;
constexpr int harmonic_count = 28;
constexpr std::size_t vec4_bytes = 16;

/// Up to this order, a limit is met sweep by sweep. Beyond it, it counts as none.
constexpr int most_counted_orders = 64;

/// Light in a cloud keeps its azimuth through many scatterings, and only sweeps follow that.
constexpr int more_sweeps_in_cloud = 3;

struct DirectionalConstants {
    std::array<std::int32_t, 4> grid;
    std::int32_t invocations = 0;
    std::int32_t steps = 0;
    std::int32_t sweep = 0;
    std::int32_t all_orders = 0;
};

}  // namespace

/// It takes the place of the multiple-scattering pass.
void directional_pass(const Frame& frame) {
    Pipeline& pipeline = frame.pipeline;
    const RealtimeSettings& settings = frame.settings;
    const int suns = frame.sky.directional_size[0];
    const int altitudes = frame.sky.directional_size[1];
    const int modes = 2 * altitudes + 1;
    const int zeniths = settings.directional_directions[0];
    const int azimuths = settings.directional_directions[1];
    const bool all_orders = frame.sky.lighting.max_order > most_counted_orders;
    const int sweeps = all_orders ? settings.directional_sweeps * (frame.sky.layer_count > 0 ? more_sweeps_in_cloud : 1)
                                  : frame.sky.lighting.max_order - 1;
    DirectionalConstants constants{
        {suns, altitudes, zeniths, azimuths}, 0, settings.directional_steps, sweeps, all_orders ? 1 : 0};
    pipeline.resize(pipeline.directional, {suns * altitudes, zeniths, azimuths}, settings);
    pipeline.resize(pipeline.ground_light, {settings.ground_light_size, 1, 1}, settings);

    std::vector<std::byte> inputs = frame.sky.air_and_light();
    gpu::append(inputs, gpu::bytes_of(constants));
    const gpu::Bindings tables = {reads(0, pipeline.transmittance), reads(0, pipeline.directional),
                                  reads(0, pipeline.ground_light)};
    pipeline.directional_memo.run_if_needed(pipeline.device, tables, inputs, [&] {
        const int cells = suns * altitudes;
        const int texels = cells * zeniths * azimuths;
        const std::array<int, 6> sizes = {frame.sky.constituent_count * phase_moment_count,
                                          modes * modes,
                                          texels,
                                          texels,
                                          cells * harmonic_count,
                                          4 * modes * suns};
        std::list<gpu::Buffer> scratch;
        gpu::Bindings bindings =
            pipeline.background_bindings() +
            gpu::Bindings{writes(first_output, pipeline.directional), writes(second_output, pipeline.ground_light)};
        for (const int size : sizes) {
            scratch.emplace_back(pipeline.device).resize(size * vec4_bytes);
            bindings.push_back(writes(19 + static_cast<std::uint32_t>(scratch.size()), scratch.back()));
        }
        const auto run = [&](SolverStage stage, int invocations) {
            constants.invocations = invocations;
            pipeline.run("multiple scattering", "directional.comp",
                         {bindings, gpu::bytes_of(constants), {stage}, rows_of_groups(invocations)});
        };
        run(find_moments, sizes[0]);
        if (all_orders) {
            for (constants.sweep = 0; constants.sweep < zeniths; ++constants.sweep) run(find_transfer, modes);
            for (constants.sweep = 0; constants.sweep <= modes; ++constants.sweep) run(invert_transfer, modes);
        }
        for (constants.sweep = 0; constants.sweep < sweeps; ++constants.sweep) {
            run(constants.sweep == 0 ? gather_direct : gather_diffuse, texels);
            run(project, cells * (phase_moment_count - 1));
            run(diffuse, modes * suns);
            run(store, texels);
            run(store_ground, settings.ground_light_size);
        }
        pipeline.submit();  // while the scratch buffers last
    });
}

}  // namespace airlight
