#include <cmath>

#include <tbb/parallel_for.h>

#include "realtime/passes/passes.hpp"

namespace airlight {
namespace {

// As in shaders/light_probes.comp.
enum ProbeStage {
    weigh_bins,
    normalise_rows,
    gather_direct_light,
    gather_diffuse_light,
    scatter_first_light,
    scatter_light
};
constexpr int probe_quantities = 3;
constexpr int bins_per_group = 32;
constexpr std::size_t gathered_bytes = 112;

struct ProbeHit {
    float probe_z = 0;
    float distance = 1e18F;
    std::array<std::int8_t, 4> normal{};
    std::array<std::uint8_t, 4> colour{};
    std::int32_t finish = 0;
    std::array<std::int8_t, 4> turn{};
};

struct ProbeConstants {
    float altitude;
    std::int32_t sweep;
};

/// A probe under terrain or in a wall would leak its darkness, so it rises to the open air, unless the viewer is
/// indoors too. So does the one that is nearest below a roof, whose top is lit from it. The lowest row lights the
/// ground.
Vec3 in_the_open(const MeshRays& meshes, int probe, const ProbeGrid& grid) {
    constexpr int most_floors = 16;
    const Vec3& up = grid.to_world.z;
    const int row_size = grid.counts[0] * grid.counts[1];
    Vec3 position = grid.position_of(probe);
    const double headroom = probe < row_size ? 0 : length(grid.position_of(probe + row_size) - position);
    if (const auto roof = meshes.cast({position, up}, 0.9); roof && roof->distance < headroom)
        position = position + (roof->distance + 0.01 * grid.scale.z) * up;
    for (int floor = 0; floor < most_floors && meshes.is_covered(position, up); ++floor) {
        if (const auto roof = meshes.cast({position, up}, 0.9))
            position = position + (roof->distance + 0.01 * grid.scale.z) * up;
    }
    return position;
}

/// A bin is far wider than a tower. If every probe looked along its middle, one that hides the sun would hide the whole
/// aureole, or none of it. So neighbours look along different parts of it, which steps of irrational length spread
/// evenly.
std::array<std::int8_t, 4> turn_of(const ProbeGrid& grid, int probe, int bin) {
    const int x = probe % grid.counts[0];
    const int y = probe / grid.counts[0] % grid.counts[1];
    const int z = probe / (grid.counts[0] * grid.counts[1]);
    const int ring = bin / grid.azimuths;
    const auto as_byte = [](double turns) {
        return static_cast<std::int8_t>(std::lround(127 * (std::fmod(turns, 1) - 0.5)));
    };
    return {as_byte(0.8567 * x + 0.7339 * y + 0.6287 * z + 0.5386 * ring),
            as_byte(0.6180 * x + 0.4142 * y + 0.3028 * z + 0.2361 * bin)};
}

std::vector<ProbeHit> hits_of(const ProbeGrid& grid, const MeshRays* meshes, bool indoors) {
    std::vector<ProbeHit> hits(static_cast<std::size_t>(grid.probe_count()) * grid.bin_count());
    tbb::parallel_for(0, grid.probe_count(), [&](int probe) {
        const Vec3 position =
            meshes != nullptr && !indoors ? in_the_open(*meshes, probe, grid) : grid.position_of(probe);
        for (int bin = 0; bin < grid.bin_count(); ++bin) {
            const int index = probe * grid.bin_count() + bin;
            ProbeHit& hit = hits[index];
            hit.probe_z = static_cast<float>(dot(position - grid.to_world.origin, grid.to_world.z));
            if (meshes == nullptr) continue;
            hit.turn = turn_of(grid, probe, bin);
            const auto found =
                meshes->cast({position, grid.direction_of(bin, {hit.turn[0] / 127.0, hit.turn[1] / 127.0})},
                             std::fmod(index * std::numbers::phi, 1));
            if (!found) continue;
            hit.distance = static_cast<float>(found->distance);
            hit.finish = static_cast<int>(found->material);
            for (std::size_t i = 0; i < 3; ++i) {
                hit.normal[i] = static_cast<std::int8_t>(std::lround(127 * to_point3(found->normal)[i]));
                hit.colour[i] =
                    static_cast<std::uint8_t>(std::lround(255 * std::sqrt(std::min(to_point3(found->colour)[i], 1.F))));
            }
        }
    });
    return hits;
}

void solve_probes(const Frame& frame, const ProbeGrid& grid, bool indoors, gpu::Texture& table) {
    Pipeline& pipeline = frame.pipeline;
    const int bins = grid.bin_count();
    const int kernel_rows = probe_quantities * bins + 1 + frame.sky.constituent_count;
    gpu::Buffer hits(pipeline.device);
    gpu::Buffer kernels(pipeline.device);
    gpu::Buffer gathered(pipeline.device);
    gathered.resize(gathered_bytes * grid.probe_count() * bins);
    kernels.resize(sizeof(shader::Float4) * kernel_rows * bins);
    hits.upload(gpu::bytes_of(hits_of(grid, pipeline.assets.rays(), indoors)));

    const gpu::Bindings bindings = pipeline.background_bindings() + pipeline.camera_bindings() +
                                   pipeline.scenery_bindings() +
                                   pipeline.cloud_bindings(frame.clouds.textures, frame.clouds.present) +
                                   gpu::Bindings{reads(44, table), reads(28, hits), writes(29, kernels),
                                                 writes(first_output, table), writes(second_output, gathered)};
    const double altitude = grid.radius + grid.scale.z - frame.sky.atmosphere.radius[0] * metres_per_km;
    ProbeConstants constants{static_cast<float>(std::max(altitude, 0.0) / metres_per_km), 0};
    const auto run = [&](ProbeStage stage, int rows) {
        pipeline.run("light probes", "light_probes.comp",
                     {bindings,
                      gpu::bytes_of(constants),
                      {stage, frame.scenery.has_meshes() ? 1 : 0, frame.scenery.block.fog.radius > 0 ? 1 : 0,
                       stage == gather_direct_light && frame.clouds.present ? 1 : 0},
                      {(bins + bins_per_group - 1) / bins_per_group, rows}});
    };
    run(weigh_bins, kernel_rows);
    run(normalise_rows, kernel_rows);
    for (; constants.sweep < grid.sweeps; ++constants.sweep) {
        run(constants.sweep == 0 ? gather_direct_light : gather_diffuse_light, grid.probe_count());
        run(constants.sweep == 0 ? scatter_first_light : scatter_light, grid.probe_count());
    }
    pipeline.submit();  // while the buffers last
}

}  // namespace

/// They are solved again when anything changes but the camera, or when that has moved far enough to move the grid.
gpu::Texture& light_probes_pass(const Frame& frame) {
    Pipeline& pipeline = frame.pipeline;
    LightProbes& probes = pipeline.light_probes(frame.sky);
    const ProbeGrid& grid = frame.scenery.probe_grid.value();
    const bool indoors = pipeline.assets.is_under_roof(frame.viewpoint.position, grid.to_world.z);
    std::vector<std::byte> inputs;
    for (const auto bytes : {std::as_bytes(std::span(frame.scenery.probe_inputs)), gpu::bytes_of(grid),
                             gpu::bytes_of(indoors), gpu::bytes_of(frame.sky.atmosphere)})
        gpu::append(inputs, bytes);
    pipeline.resize(probes.table,
                    {grid.counts[0] * grid.azimuths, grid.counts[1] * grid.rings, grid.counts[2] * probe_quantities},
                    frame.settings);
    probes.memo.run_if_needed(pipeline.device, {reads(0, probes.table)}, inputs,
                              [&] { solve_probes(frame, grid, indoors, probes.table); });
    return probes.table;
}

}  // namespace airlight
