// The two skies that have no atmosphere: a gradient, and an image. Reads `environment_texels`.
#ifndef AIRLIGHT_SIMPLE_SKY
#define AIRLIGHT_SIMPLE_SKY

#include "environment.glsl"

// `lighter` takes the smaller copy of the image. That of an environment lacks its suns, which light surfaces directly.
vec3 image_toward(SimpleSky sky, vec3 direction, bool lighter) {
    return max(sky.colours * panorama_toward(lighter ? sky.small_map : sky.map, sky.azimuth, direction), 0.0);
}

// Without the sun's disc.
vec3 simple_sky(SimpleSky sky, vec3 direction, vec3 sun_direction, bool lighter) {
    if (SKY == SKY_SKYBOX) return image_toward(sky, direction, lighter);
    float height = direction.z > 0.0 ? pow(direction.z, sky.exponent) : 0.0;
    float nu = dot(direction, sun_direction);
    return sky.colours * vec3(1.0 - height, height, nu > 0.0 ? pow(nu, sky.glow_power) : 0.0);
}

#endif
