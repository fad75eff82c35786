#include "realtime/passes/passes.hpp"

namespace airlight {
namespace {

struct MultipleScatteringConstants {
    std::int32_t directions;
    std::int32_t steps;
};

}  // namespace

/// Each texel is one work group. The sky's light on the ground is gathered second, since it reads the first table.
void multiple_scattering_pass(const Frame& frame) {
    Pipeline& pipeline = frame.pipeline;
    const RealtimeSettings& settings = frame.settings;
    const MultipleScatteringConstants constants{settings.multiple_scattering_directions,
                                                settings.multiple_scattering_steps};

    const auto [width, height] = settings.multiple_scattering_size;
    pipeline.resize(pipeline.multiple_scattering, {width, height, 1}, settings);
    pipeline.run(
        "multiple scattering", "multiple_scattering.comp",
        {.bindings = pipeline.sun_bindings() + gpu::Bindings{writes(first_output, pipeline.multiple_scattering)},
         .constants = gpu::bytes_of(constants),
         .groups = {width, height}});

    pipeline.resize(pipeline.ground_light, {settings.ground_light_size, 1, 1}, settings);
    pipeline.run("multiple scattering", "ground_light.comp",
                 {.bindings = pipeline.march_bindings() + gpu::Bindings{writes(first_output, pipeline.ground_light)},
                  .constants = gpu::bytes_of(constants),
                  .groups = {settings.ground_light_size, 1}});
}

}  // namespace airlight
