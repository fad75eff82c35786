#version 450
#include "bindings.glsl"
#include "precomputed.glsl"
#include "sky_view.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(push_constant) uniform Constants {
    Viewer viewer;
    layout(offset = 16) StepRule rule;
};
layout(binding = FIRST_OUTPUT) writeonly uniform image2D radiance;
layout(binding = SECOND_OUTPUT) writeonly uniform image2D depth;

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(texel, imageSize(radiance)))) return;
    Airlight air = airlight_of(sky_view_sight(viewer, texel, imageSize(radiance)), rule, lighting.max_order);
    imageStore(radiance, texel, pack_root(air.radiance));
    imageStore(depth, texel, pack_root(air.depth));
    check_loops();
}
