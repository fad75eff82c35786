// Light from space, as a camera ray sees it. Reads `environment_texels`.
#ifndef AIRLIGHT_ENVIRONMENT
#define AIRLIGHT_ENVIRONMENT

#include "scenery_parameters.glsl"

vec3 environment_texel(Sheet map, ivec2 texel) {
    return environment_texels[clamp(texel.y, 0, map.height - 1) * map.width + (texel.x + map.width) % map.width].rgb;
}

vec3 environment_toward(vec3 direction) {
    Sheet map = scenery.environment_map;
    if (map.width == 0) return scenery.uniform_environment;
    float level = length(direction.xy);
    float turns = (level > 0.0 ? atan(direction.x, direction.y) / (2.0 * PI) : 0.0) - scenery.environment_azimuth;
    vec2 place = vec2(fract(turns), atan(level, direction.z) / PI) * vec2(map.width, map.height) - 0.5;
    ivec2 texel = ivec2(floor(place));
    vec2 share = fract(place);
    vec3 colour =
        mix(mix(environment_texel(map, texel), environment_texel(map, texel + ivec2(1, 0)), share.x),
            mix(environment_texel(map, texel + ivec2(0, 1)), environment_texel(map, texel + 1), share.x), share.y);
    return scenery.uniform_environment + scenery.environment_scale * max(scenery.texel_weights * colour, 0.0);
}

#endif
