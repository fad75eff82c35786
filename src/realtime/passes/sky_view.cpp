#include "realtime/passes/passes.hpp"

namespace airlight {
namespace {

struct SkyViewConstants {
    shader::Viewer viewer;
    shader::StepRule rule;
};

}  // namespace

void sky_view_pass(const Frame& frame) {
    Pipeline& pipeline = frame.pipeline;
    const auto [width, height] = frame.settings.sky_view_size;
    pipeline.resize(pipeline.sky_view_radiance, {width, height, 1}, frame.settings);
    pipeline.resize(pipeline.sky_view_depth, {width, height, 1}, frame.settings);
    if (frame.viewpoint.march_share == 1) return;

    const SkyViewConstants constants{frame.viewpoint.viewer, step_rule(frame.settings)};
    const gpu::Bindings outputs = {writes(first_output, pipeline.sky_view_radiance),
                                   writes(second_output, pipeline.sky_view_depth)};
    pipeline.run("sky view", "sky_view.comp",
                 {.bindings = pipeline.background_bindings() + outputs,
                  .constants = gpu::bytes_of(constants),
                  .groups = tiles(width, height)});
}

}  // namespace airlight
