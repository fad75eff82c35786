// An equirectangular image of what lies all round. Reads `environment_texels`.
#ifndef AIRLIGHT_ENVIRONMENT
#define AIRLIGHT_ENVIRONMENT

#include "scenery_parameters.glsl"

vec3 environment_texel(Sheet map, ivec2 texel) {
    return environment_texels[map.first + clamp(texel.y, 0, map.height - 1) * map.width +
                              (texel.x + map.width) % map.width]
        .rgb;
}

// `azimuth` is that of the image's left edge, in turns.
vec3 panorama_toward(Sheet map, float azimuth, vec3 direction) {
    float level = length(direction.xy);
    float turns = (level > 0.0 ? atan(direction.x, direction.y) / (2.0 * PI) : 0.0) - azimuth;
    vec2 place = vec2(fract(turns), atan(level, direction.z) / PI) * vec2(map.width, map.height) - 0.5;
    ivec2 texel = ivec2(floor(place));
    vec2 share = fract(place);
    return mix(mix(environment_texel(map, texel), environment_texel(map, texel + ivec2(1, 0)), share.x),
               mix(environment_texel(map, texel + ivec2(0, 1)), environment_texel(map, texel + 1), share.x), share.y);
}

#endif
