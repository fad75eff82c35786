#version 450
// For the precomputed sky: one slice of aerial perspective. It holds what the air gives off and its extinction, from
// which the composite makes any distance.
#include "bindings.glsl"

#include "camera.glsl"
#include "precomputed.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(push_constant) uniform Constants { float reach; };
layout(binding = FIRST_OUTPUT) writeonly uniform image2D source;
layout(binding = SECOND_OUTPUT) writeonly uniform image2D extinction;

void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    if (any(greaterThanEqual(texel, imageSize(source)))) return;
    ViewRay ray = view_ray(unit_of_texel(texel, imageSize(source)));
    Sight sight = sight_through(ray.origin, ray.direction, camera.sun_direction);
    imageStore(source, texel, pack_root(baked_source(sight, opacity_weight(transmittance_along(sight), false))));
    imageStore(extinction, texel, pack_root(mean_extinction(sight, reach)));
    check_loops();
}
