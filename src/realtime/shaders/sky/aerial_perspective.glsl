// The air between the camera and whatever it sees, by place in the image and by distance. Slices are spaced
// quadratically, and hold square roots, so that thin uniform air is interpolated exactly.
// Reads `aerial_radiance` and `aerial_depth`.
#ifndef AIRLIGHT_AERIAL_PERSPECTIVE
#define AIRLIGHT_AERIAL_PERSPECTIVE

#include "march.glsl"

// `slice` is counted from 1. There is none at the camera, where the air does nothing.
float distance_of_slice(float slice, int slices, float range) {
    float root = slice / float(slices);
    return range * root * root;
}

// `unit` is the place in the image, from 0 to 1.
Airlight look_up_aerial(vec2 unit, float ray_length, float range) {
    ivec3 size = textureSize(aerial_radiance, 0);
    float slice = sqrt(ray_length / range) * float(size.z);
    vec3 uvw = vec3(uv_of_unit(unit, size.xy), (slice - 0.5) / float(size.z));
    float fade = min(slice, 1.0);
    return Airlight(unpack_root(fade * textureLod(aerial_radiance, uvw, 0.0)),
                    unpack_root(fade * textureLod(aerial_depth, uvw, 0.0)));
}

#endif
