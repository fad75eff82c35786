#include "realtime/passes/passes.hpp"

namespace airlight {

void transmittance_pass(const Frame& frame) {
    Pipeline& pipeline = frame.pipeline;
    const auto [width, height] = frame.settings.transmittance_size;
    pipeline.resize(pipeline.transmittance, {width, height, 1}, frame.settings);
    pipeline.run("transmittance", "transmittance.comp",
                 {.bindings = pipeline.medium_bindings() + gpu::Bindings{writes(first_output, pipeline.transmittance)},
                  .constants = gpu::bytes_of(frame.settings.transmittance_steps),
                  .groups = tiles(width, height)});
}

}  // namespace airlight
