// The two skies that have no atmosphere: a gradient, and an image. Reads `environment_texels`.
#ifndef AIRLIGHT_SIMPLE_SKY
#define AIRLIGHT_SIMPLE_SKY

#include "environment.glsl"

// Without the sun's disc. `lighter` takes the smaller copy of an image.
vec3 simple_sky(SimpleSky sky, vec3 direction, vec3 sun_direction, bool lighter) {
    if (SKY == SKY_SKYBOX)
        return max(sky.colours * panorama_toward(lighter ? sky.small_map : sky.map, sky.azimuth, direction), 0.0);
    float height = direction.z > 0.0 ? pow(direction.z, sky.exponent) : 0.0;
    float nu = dot(direction, sun_direction);
    return sky.colours * vec3(1.0 - height, height, nu > 0.0 ? pow(nu, sky.glow_power) : 0.0);
}

#endif
