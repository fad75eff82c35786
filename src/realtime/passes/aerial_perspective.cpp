#include "realtime/passes/passes.hpp"

namespace airlight {
namespace {

struct AerialPerspectiveConstants {
    float range;
    std::int32_t steps;
};

}  // namespace

void aerial_perspective_pass(const Frame& frame) {
    Pipeline& pipeline = frame.pipeline;
    const std::array<int, 3>& size = frame.settings.aerial_size;
    pipeline.resize(pipeline.aerial_radiance, size, frame.settings);
    pipeline.resize(pipeline.aerial_depth, size, frame.settings);
    if (frame.viewpoint.march_share == 1 || !frame.viewpoint.has_frustum) return;

    const AerialPerspectiveConstants constants{static_cast<float>(frame.settings.aerial_range_km),
                                               frame.settings.aerial_steps};
    const gpu::Bindings outputs = {writes(first_output, pipeline.aerial_radiance),
                                   writes(second_output, pipeline.aerial_depth)};
    pipeline.run("aerial perspective", "aerial_perspective.comp",
                 {.bindings = pipeline.march_bindings() + pipeline.camera_bindings() + outputs,
                  .constants = gpu::bytes_of(constants),
                  .groups = tiles(size[0], size[1])});
}

}  // namespace airlight
