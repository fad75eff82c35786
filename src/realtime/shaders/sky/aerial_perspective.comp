#version 450
#include "bindings.glsl"

#include "aerial_perspective.glsl"
#include "camera.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(push_constant) uniform Constants {
    float range;
    int steps;
};
layout(binding = FIRST_OUTPUT) writeonly uniform image3D radiance;
layout(binding = SECOND_OUTPUT) writeonly uniform image3D depth;

// A ray goes on below the ground, in air like that on it, since its neighbours are interpolated from it.
void main() {
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    ivec3 size = imageSize(radiance);
    if (any(greaterThanEqual(texel, size.xy))) return;
    ViewRay ray = view_ray(unit_of_texel(texel, size.xy));
    Sight sight = sight_through(ray.origin, ray.direction, camera.sun_direction);
    aim_at_sun(sight.nu);

    Airlight air = NO_AIRLIGHT;
    float from = 0.0;
    for (int i = 1; i <= size.z * steps; ++i) {
        float to = distance_of_slice(float(i) / float(steps), size.z, range);
        add_step(air, sight, from, to, lighting.max_order);
        from = to;
        if (i % steps != 0) continue;
        imageStore(radiance, ivec3(texel, i / steps - 1), pack_root(air.radiance));
        imageStore(depth, ivec3(texel, i / steps - 1), pack_root(air.depth));
    }
    check_loops();
}
