#pragma once

#include "airlight/image.hpp"
#include "realtime/pipeline.hpp"

/// The passes of a frame, in the order in which they run. Each has a file here, and a shader of the same name.
namespace airlight {

/// What a pass is drawing.
struct Frame {
    Pipeline& pipeline;
    const RealtimeSettings& settings;
    const SkyInputs& sky;
    const Viewpoint& viewpoint;
};

void transmittance_pass(const Frame& frame);
void multiple_scattering_pass(const Frame& frame);
void sky_view_pass(const Frame& frame);
void aerial_perspective_pass(const Frame& frame);
void sky_light_pass(const Frame& frame);

/// Submits the frame, and fills in the image's depth and its three channels from `first_channel`.
void composite_pass(const Frame& frame, Image& image, std::size_t first_channel);

}  // namespace airlight
