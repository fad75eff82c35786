// What the two passes that make the sky light are told, and the radiance that they gather. Reads CLOUDS.
#ifndef AIRLIGHT_CAPTURED_SKY
#define AIRLIGHT_CAPTURED_SKY

#include "cloud_bindings.glsl"
#include "scenery_parameters.glsl"

layout(binding = 12, std140) readonly buffer CaptureBlock {
    SimpleSky simple;
    vec3 position;  // in km
    int side;
    vec3 sun_direction;
    int max_order;
    StepRule rule;
    vec3 uniform_environment;
    vec2 cloud_corner;
};
layout(binding = 20) readonly buffer EnvironmentBlock { vec4 environment_texels[]; };

#include "cloud_march.glsl"
#include "precomputed.glsl"
#include "simple_sky.glsl"

// The clouds are those over `position`. `space` is the radiance beyond the air.
vec3 captured_radiance(Sight sight, vec3 direction, vec3 space) {
    Airlight air = airlight_of(sight, rule, max_order);
    vec3 behind = sight.grounded ? background(sight) : space;
    if (CLOUDS) {
        CloudPixel cloud = clouds_along(sight, position.xy - cloud_corner, direction, sight.grounded, 0.5, max_order);
        if (sight.grounded)
            behind = lighting.ground_albedo / PI *
                     (sunlight_on_ground(mu_sun_at_end(sight)) * cloud.sunlight + cloud.skylight);
        air.radiance = cloud.radiance + cloud.air * air.radiance;
        behind *= cloud.transmittance;
    }
    return seen_through(air, sight.grounded && max_order < 1 ? vec3(0) : behind);
}

#endif
