#version 450
#include "bindings.glsl"
#include "transmittance.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(push_constant) uniform Constants { int steps; };
layout(binding = FIRST_OUTPUT) writeonly uniform image2D table;

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(texel, imageSize(table)))) return;
    imageStore(table, texel,
               pack_linear(integrate_transmittance(unit_of_texel(texel, imageSize(table)), float(steps))));
    check_loops();
}
