// The sky's light on a mesh, wherever that stands. Like the sky itself, it depends on the altitude and on the sun's
// angle there. The table holds only the cells about the meshes, but those lie where they would for any other scene.
//
// Along x lie the sun's angles. Along y lie the altitudes, each a run of the normal's zenith angles, and along z its
// azimuth from the sun. A texel holds the radiance of a white surface.
#ifndef AIRLIGHT_MESH_LIGHT
#define AIRLIGHT_MESH_LIGHT

#include "horizon.glsl"
#include "scenery_parameters.glsl"

const int NORMAL_ZENITHS = 13;
const int NORMAL_AZIMUTHS = 9;

// Cells are even in the inverse hyperbolic sines of the sun's elevation and of the altitude, over these two scales.
// So they crowd about sunset and toward the ground. The 40th has the sun at the zenith.
vec2 light_cell_scales() { return vec2(0.07, 1e-3 * atmosphere.height); }
const vec2 LIGHT_CELL_STEPS = vec2(0.09511, 0.15);

Viewer viewer_of_light_cell(ivec2 cell) {
    vec2 place = light_cell_scales() * sinh(vec2(cell) * LIGHT_CELL_STEPS);
    return Viewer(place.y, sin(place.x));
}

// `place` is in km from the planet's top, and the table begins with `first_cell`.
vec3 look_up_mesh_light(sampler3D table, ivec2 first_cell, vec3 place, vec3 normal, vec3 sun_direction) {
    float radius = atmosphere.radius.x;
    vec3 up = normalize(place + vec3(0, 0, radius));
    vec2 cosines = clamp(vec2(dot(up, sun_direction), dot(up, normal)), -1.0, 1.0);
    vec2 x = vec2(asin(cosines.x), altitude_of(radius, max(dot(place, place) + 2.0 * radius * place.z, 0.0))) /
             light_cell_scales();
    vec3 size = vec3(textureSize(table, 0));
    vec2 last = size.xy / vec2(1, NORMAL_ZENITHS) - 1.0;
    vec2 cell = clamp(sign(x) * log(abs(x) + sqrt(x * x + 1.0)) / LIGHT_CELL_STEPS - vec2(first_cell), vec2(0), last);
    float row = min(floor(cell.y), last.y - 1.0);
    vec2 angles = acos(vec2(cosines.y, azimuth_cosine(cosines.y, cosines.x, dot(normal, sun_direction)))) / PI;
    vec3 texel = vec3(cell.x, angles * vec2(NORMAL_ZENITHS - 1, NORMAL_AZIMUTHS - 1)) + 0.5;
    return mix(
        unpack_fourth_root(textureLod(table, (texel + vec3(0, row * float(NORMAL_ZENITHS), 0)) / size, 0.0)),
        unpack_fourth_root(textureLod(table, (texel + vec3(0, (row + 1.0) * float(NORMAL_ZENITHS), 0)) / size, 0.0)),
        cell.y - row);
}

#endif
