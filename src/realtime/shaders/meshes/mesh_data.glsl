// Vertices and textures. Reads `positions`, `instances` and `colour_texels`.
#ifndef AIRLIGHT_MESH_DATA
#define AIRLIGHT_MESH_DATA

#include "scenery_parameters.glsl"

vec3 position_of(int instance, int vertex) {
    return instances[instance].to_camera *
           vec4(positions[3 * vertex], positions[3 * vertex + 1], positions[3 * vertex + 2], 1);
}

vec4 colour_texel(Sheet map, int x, int y) {
    vec4 bytes = unpackUnorm4x8(colour_texels[map.first + y * map.width + x]);
    return vec4(mix(pow((bytes.rgb + 0.055) / 1.055, vec3(2.4)), bytes.rgb / 12.92, lessThan(bytes.rgb, vec3(0.04045))),
                bytes.a);
}

// The two texels about a coordinate, and the second one's share. A wrap of 0 repeats, 1 clamps and 2 mirrors.
ivec2 texel_pair(float coordinate, int size, int wrap, out float share) {
    if (wrap == 2) coordinate = abs(coordinate - 2.0 * round(coordinate / 2.0));
    float place = (wrap == 0 ? fract(coordinate) : clamp(coordinate, 0.0, 1.0)) * float(size) - 0.5;
    share = fract(place);
    ivec2 pair = int(floor(place)) + ivec2(0, 1);
    return wrap == 0 ? (pair + size) % size : clamp(pair, 0, size - 1);
}

// Linear colour and alpha. v runs up.
vec4 colour_at(Sheet map, vec2 uv) {
    if (map.width == 0) return vec4(1);
    vec2 share;
    ivec2 x = texel_pair(uv.x, map.width, map.sampling & 3, share.x);
    ivec2 y = texel_pair(1.0 - uv.y, map.height, (map.sampling >> 2) & 3, share.y);
    if ((map.sampling & 16) != 0) share = step(0.5, share);
    vec4 colour = mix(mix(colour_texel(map, x[0], y[0]), colour_texel(map, x[1], y[0]), share.x),
                      mix(colour_texel(map, x[0], y[1]), colour_texel(map, x[1], y[1]), share.x), share.y);
    int cutoff = map.sampling >> 5;
    if (cutoff > 0) colour.a = step(float(cutoff), 255.0 * colour.a + 1e-3);
    return colour;
}

#endif
