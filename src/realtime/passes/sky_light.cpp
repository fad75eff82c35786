#include "realtime/passes/passes.hpp"

namespace airlight {
namespace {

struct SkyLightConstants {
    shader::Viewer viewer;
    shader::StepRule rule;
    std::int32_t directions;
};

}  // namespace

void sky_light_pass(const Frame& frame) {
    Pipeline& pipeline = frame.pipeline;
    pipeline.sky_light.resize(4 * sizeof(float));
    const SkyLightConstants constants{frame.viewpoint.viewer, step_rule(frame.settings),
                                      frame.settings.sky_light_directions};
    pipeline.run("distant sky light", "sky_light.comp",
                 {.bindings = pipeline.background_bindings() + gpu::Bindings{writes(first_output, pipeline.sky_light)},
                  .constants = gpu::bytes_of(constants),
                  .groups = {1, 1}});
}

}  // namespace airlight
