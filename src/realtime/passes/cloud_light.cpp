#include "realtime/passes/passes.hpp"

namespace airlight {
namespace {

// As in shaders/cloud_light.comp.
enum CloudLightStage { begin_cells, relax_columns, store_cells, average_columns, look_around };
constexpr std::size_t bytes_per_cell = 80;
/// How often, for `high`, the cells look at the clouds around them.
constexpr int looks_around = 2;

}  // namespace

/// The grid moves with the wind, so it is solved again only when the sun moves or the clouds' keys change.
void cloud_light_pass(const Frame& frame) {
    Pipeline& pipeline = frame.pipeline;
    CloudTextures& textures = frame.clouds.textures;
    const int columns = frame.clouds.block.cells[0] * frame.clouds.block.cells[1];
    const int cells = columns * frame.clouds.block.cells[2];
    const int sweeps = frame.settings.clouds.light_sweeps;
    textures.block.upload(gpu::bytes_of(frame.clouds.block));
    textures.make_slices(pipeline.commands, frame.clouds.block.slices);
    textures.solver_cells.resize(cells * bytes_per_cell);

    const gpu::Bindings inputs =
        pipeline.medium_bindings() +
        gpu::Bindings{reads(37, textures.block), reads(38, textures.density), reads(39, textures.cells)};
    const gpu::Bindings outputs = {writes(20, textures.solver_cells), writes(29, textures.means),
                                   writes(first_output, textures.sunlight), writes(second_output, textures.ambient)};
    shader::Clouds solved_for = frame.clouds.block;  // less what only the march reads
    solved_for.spread = solved_for.forward_gain = solved_for.step = solved_for.step_growth = 0;
    solved_for.max_steps = solved_for.shadow_steps = solved_for.air_steps = 0;
    std::vector<std::byte> settings;
    for (const auto bytes : {gpu::bytes_of(solved_for), gpu::bytes_of(sweeps), gpu::bytes_of(pipeline.features())})
        gpu::append(settings, bytes);
    const gpu::Bindings kept =
        pipeline.medium_bindings() + gpu::Bindings{reads(0, textures.cells), reads(0, textures.sunlight)};
    textures.light_memo.run_if_needed(pipeline.device, kept, settings, [&] {
        int slice = 0;
        const auto run = [&](CloudLightStage stage, int invocations, int sweep) {
            const std::array constants = {invocations, sweep, slice};
            pipeline.run("cloud light", "cloud_light.comp",
                         {inputs + outputs, gpu::bytes_of(constants), {stage}, rows_of_groups(invocations)});
        };
        const bool is_high = frame.sky.is_high && frame.sky.is_directional;
        const int between_looks = std::max(2 * sweeps / (looks_around + 1), 1);
        for (; slice < frame.clouds.block.slices; ++slice) {
            run(begin_cells, cells, 0);
            for (int sweep = 0; sweep <= 2 * sweeps; ++sweep) {
                if (is_high && sweep % between_looks == 0 && sweep > 0 && sweep < 2 * sweeps)
                    run(look_around, cells, sweep);
                run(relax_columns, sweep == 0 ? columns : columns / 2, sweep);
            }
            run(store_cells, cells, 0);
            run(average_columns, 64 * shader::cloud_mean_count, 0);
        }
    });
}

void cloud_neighbours_pass(const Frame& frame, CloudTextures& next, bool downward) {
    Pipeline& pipeline = frame.pipeline;
    const std::int32_t constant = downward ? 1 : 0;
    pipeline.run("cloud light", "cloud_neighbours.comp",
                 {.bindings = pipeline.background_bindings() + pipeline.cloud_bindings(frame.clouds.textures, true) +
                              gpu::Bindings{writes(first_output, next.neighbours)},
                  .constants = gpu::bytes_of(constant),
                  .groups = rows_of_groups(shader::neighbour_suns)});
}

}  // namespace airlight
