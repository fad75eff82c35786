#include "realtime/passes/passes.hpp"

namespace airlight {
namespace {

struct DistantLightConstants {
    shader::Viewer viewer;
    shader::StepRule rule;
    std::int32_t directions;
};

}  // namespace

void distant_light_pass(const Frame& frame) {
    Pipeline& pipeline = frame.pipeline;
    const DistantLightConstants constants{frame.viewpoint.viewer, step_rule(frame.settings),
                                          frame.settings.sky_light_directions};
    pipeline.run(
        "distant sky light", "distant_light.comp",
        {.bindings = pipeline.background_bindings() + gpu::Bindings{writes(first_output, pipeline.distant_light)},
         .constants = gpu::bytes_of(constants),
         .groups = {1, 1}});
}

}  // namespace airlight
