// Vertices and textures. Reads `positions`, `instances` and `colour_texels`.
#ifndef AIRLIGHT_MESH_DATA
#define AIRLIGHT_MESH_DATA

#include "scenery_parameters.glsl"

vec3 position_of(int instance, int vertex) {
    return instances[instance].to_camera *
           vec4(positions[3 * vertex], positions[3 * vertex + 1], positions[3 * vertex + 2], 1);
}

vec4 colour_texel(Sheet map, ivec2 texel) {
    vec4 bytes = unpackUnorm4x8(colour_texels[map.first + texel.y % map.height * map.width + texel.x % map.width]);
    return vec4(mix(pow((bytes.rgb + 0.055) / 1.055, vec3(2.4)), bytes.rgb / 12.92, lessThan(bytes.rgb, vec3(0.04045))),
                bytes.a);
}

// Linear colour and alpha. The texture repeats, and v runs up.
vec4 colour_at(Sheet map, vec2 uv) {
    if (map.width == 0) return vec4(1);
    vec2 place = (fract(vec2(uv.x, -uv.y)) + 1.0) * vec2(map.width, map.height) - 0.5;
    ivec2 texel = ivec2(place);
    vec2 share = fract(place);
    return mix(mix(colour_texel(map, texel), colour_texel(map, texel + ivec2(1, 0)), share.x),
               mix(colour_texel(map, texel + ivec2(0, 1)), colour_texel(map, texel + 1), share.x), share.y);
}

#endif
