#version 450
// For the precomputed sky: the ground's radiance as the camera sees it, laid out as the sky view's second half is.
#include "bindings.glsl"
#include "sky_view.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(push_constant) uniform Constants { Viewer viewer; };
layout(binding = FIRST_OUTPUT) writeonly uniform image2D table;

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(texel, imageSize(table)))) return;
    ivec2 size = textureSize(sky_view_radiance, 0);
    ivec2 there = texel + ivec2(0, rows_of_half(size.y, true).x);
    Airlight air = Airlight(unpack_root(texelFetch(sky_view_radiance, there, 0)),
                            unpack_root(texelFetch(sky_view_depth, there, 0)));
    imageStore(table, texel, pack_root(seen_through(air, background(sky_view_sight(viewer, there, size)))));
}
