// Diffuse light among meshes, fog and lamps, for `quality = "high"`. Each probe holds three quantities for each
// direction. The table has a block of all the probes for each: by azimuth along x, by ring along y, and by quantity
// along z. Reads `probe_table` and `scenery.probes`.
#ifndef AIRLIGHT_LIGHT_PROBES
#define AIRLIGHT_LIGHT_PROBES

#include "scenery_parameters.glsl"
#include "texels.glsl"

// The first two are what the air and the fog scatter toward a viewer, for each unit of their scattering coefficients.
// The clear sky's own table is finer than the probes, so the air's is given as a share of that, in alpha, and a rest.
const int PROBE_AIR = 0;
const int PROBE_FOG = 1;
const int PROBE_SURFACE = 2;  // the radiance of a white surface that faces that way
const int PROBE_QUANTITIES = 3;

// Directions crowd toward the horizon and toward the sun's azimuth, by these powers.
const vec2 DIRECTION_POWERS = vec2(1.6, 1.4);

vec3 in_fog_cylinder(vec3 position) { return scenery.fog.to_cylinder * (position - scenery.fog.foot); }

vec2 signed_power(vec2 x, vec2 power) { return sign(x) * pow(abs(x) + 1e-20, power); }

// `bin` is an azimuth and a ring, whose middles are whole numbers. The result is the two angles.
vec2 angles_of_bin(vec2 bin) {
    vec2 unit = 2.0 * bin / vec2(scenery.probes.azimuths, scenery.probes.rings - 1) - 1.0;
    return vec2(PI, 0.5 * PI) * signed_power(vec2(unit.x, clamp(unit.y, -1.0, 1.0)), DIRECTION_POWERS);
}

vec3 direction_of_bin(vec2 bin) {
    vec2 angles = angles_of_bin(bin);
    return vec3(cos(angles.y) * vec2(cos(angles.x), sin(angles.x)), sin(angles.y)) * scenery.probes.to_grid;
}

vec2 bin_of_direction(vec3 direction) {
    vec3 d = scenery.probes.to_grid * direction;
    vec2 turns = vec2(atan(d.y, d.x + 1e-20), 2.0 * asin(clamp(d.z, -1.0, 1.0))) / PI;
    return (0.5 + 0.5 * signed_power(turns, 1.0 / DIRECTION_POWERS)) *
           vec2(scenery.probes.azimuths, scenery.probes.rings - 1);
}

// From 0 to 1 across the grid, and up it.
vec3 probe_place(vec3 position) {
    vec3 p = scenery.probes.to_grid * (position - scenery.probes.origin);
    float radius = scenery.probes.radius;
    p.z = (dot(p, p) + 2.0 * radius * p.z) / (length(p + vec3(0, 0, radius)) + radius);
    p /= scenery.probes.scale;
    vec3 place = sign(p) * log(abs(p) + sqrt(p * p + 1.0)) / scenery.probes.reach;
    return vec3(0.5 + 0.5 * place.xy, place.z);
}

float cell_width_at(vec3 position) {
    vec2 across = (scenery.probes.to_grid * (position - scenery.probes.origin)).xy;
    return length(vec3(across, scenery.probes.scale.x)) * 2.0 * scenery.probes.reach.x /
           float(scenery.probes.counts.x - 1);
}

// How far along a ray the air's light may be looked up. Within a cell of its end, probes behind that surface would leak
// in.
float clear_of_end(vec3 from, vec3 direction, float ray_length) {
    return max(ray_length - cell_width_at(from + min(ray_length, 1e9) * direction), 0.5 * ray_length);
}

// 1 within the grid. It falls to 0 over the outermost cells, where the clear sky's light takes over.
float probe_weight(vec3 place) {
    vec3 cells =
        vec3(min(place.xy, 1.0 - place.xy), min(place.z + 1.0, 1.0 - place.z)) * vec3(scenery.probes.counts - 1);
    return clamp(min(min(cells.x, cells.y), cells.z), 0.0, 1.0);
}

vec4 probe_light_in_bin(int quantity, vec3 place, ivec2 bin) {
    vec3 counts = vec3(scenery.probes.counts);
    vec3 texel = vec3(bin, quantity) * counts + 0.5 + clamp(place, 0.0, 1.0) * (counts - 1.0);
    vec4 stored = textureLod(probe_table, texel / vec3(textureSize(probe_table, 0)), 0.0);
    return vec4(unpack_root(stored), stored.a);
}

vec4 probe_light(int quantity, vec3 place, vec2 bin) {
    ivec2 first = min(ivec2(bin), ivec2(scenery.probes.azimuths - 1, scenery.probes.rings - 2));
    vec2 share = bin - vec2(first);
    vec4 sum = vec4(0);
    for (int i = 0; i < 4; ++i) {
        ivec2 corner = ivec2(i & 1, i >> 1);
        vec2 weights = mix(1.0 - share, share, vec2(corner));
        sum += weights.x * weights.y *
               probe_light_in_bin(quantity, place,
                                  ivec2((first.x + corner.x) % scenery.probes.azimuths, first.y + corner.y));
    }
    return sum;
}

// The radiance of a white surface, where `clear` is that with no scenery. Fog goes on beyond the grid.
// A wall is looked up from a little way out, for the same reason.
vec3 probe_light_on(vec3 position, vec3 normal, vec3 clear) {
    vec3 level = vec3((scenery.probes.to_grid * normal).xy, 0) * scenery.probes.to_grid;
    vec3 place = probe_place(position + 0.7 * cell_width_at(position) * dot(level, level) * dot(level, level) * level);
    bool in_fog = length(in_fog_cylinder(position).xy) < scenery.fog.radius;
    return mix(clear, probe_light(PROBE_SURFACE, place, bin_of_direction(normal)).rgb,
               in_fog ? 1.0 : probe_weight(place));
}

#endif
