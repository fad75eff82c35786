#include "realtime/passes/passes.hpp"

/// The passes that only the precomputed sky has.
namespace airlight {
namespace {

constexpr int bake_steps = 80;
/// The one slice is measured over this share of the aerial range.
constexpr double slice_share = 0.1;

}  // namespace

void precompute_pass(const Frame& frame) {
    Pipeline& pipeline = frame.pipeline;
    const bool fixed = frame.settings.baked_sun == RealtimeSettings::BakedSun::fixed;
    const std::array<int, 3> size = {128, fixed ? 32 : 256, 8};
    pipeline.resize(pipeline.scattering, size, frame.settings);
    pipeline.run("precomputing", "precomputed_bake.comp",
                 {.bindings = pipeline.march_bindings() + gpu::Bindings{writes(first_output, pipeline.scattering)},
                  .constants = gpu::bytes_of(bake_steps),
                  .groups = tiles(size[0], size[1] * size[2])});
}

void ground_view_pass(const Frame& frame) {
    Pipeline& pipeline = frame.pipeline;
    const auto [width, height] = frame.settings.sky_view_size;
    pipeline.resize(pipeline.ground_view, {width, height / 2, 1}, frame.settings);
    if (frame.viewpoint.march_share == 1) return;
    const gpu::Bindings own = {reads(8, pipeline.sky_view_radiance), reads(9, pipeline.sky_view_depth),
                               writes(first_output, pipeline.ground_view)};
    pipeline.run("ground radiance", "ground_view.comp",
                 {.bindings = pipeline.background_bindings() + own,
                  .constants = gpu::bytes_of(frame.viewpoint.viewer),
                  .groups = tiles(width, height / 2)});
}

void aerial_slice_pass(const Frame& frame) {
    Pipeline& pipeline = frame.pipeline;
    const std::array<int, 3> size = {frame.settings.aerial_size[0], frame.settings.aerial_size[1], 1};
    pipeline.resize(pipeline.slice_source, size, frame.settings);
    pipeline.resize(pipeline.slice_extinction, size, frame.settings);
    if (frame.viewpoint.march_share == 1) return;
    const auto reach = static_cast<float>(slice_share * frame.settings.aerial_range_km);
    const gpu::Bindings outputs = {writes(first_output, pipeline.slice_source),
                                   writes(second_output, pipeline.slice_extinction)};
    pipeline.run("aerial perspective", "aerial_slice.comp",
                 {.bindings = pipeline.background_bindings() + pipeline.camera_bindings() + outputs,
                  .constants = gpu::bytes_of(reach),
                  .groups = tiles(size[0], size[1])});
}

}  // namespace airlight
