#version 450
// Fills `mesh_light_table`. A work group is one cell. It gathers the half of the sky that lies left of the sun.
#include "bindings.glsl"

layout(constant_id = 6) const bool CLOUDS = false;

const int GROUP_SIZE = 128;

layout(local_size_x = GROUP_SIZE) in;
layout(push_constant) uniform Constants { ivec2 first_cell; };
layout(binding = FIRST_OUTPUT) writeonly uniform image3D table;

const ivec4 grid = ivec4(2, 2, 30, 12);
const int DIRECTIONS = grid.z * grid.w;

#include "captured_sky.glsl"
#include "directional_grid.glsl"
#include "mesh_light.glsl"

shared vec3 radiances[DIRECTIONS];
shared vec4 patches[DIRECTIONS];  // a direction, with x toward the sun's azimuth, and its solid angle

vec3 direction_at(float mu, float azimuth) { return vec3(sine_of(mu) * vec2(cos(azimuth), sin(azimuth)), mu); }

// Clouds are not the same on the two sides, so the rays take those of each by turns.
void gather(Viewer viewer, int i) {
    ivec2 bin = ivec2(i / grid.w, i % grid.w);
    vec2 place = vec2(bin) + 0.5;
    vec3 d = direction_at(zenith_cosine_at(viewer.altitude, place.x), azimuth_at(place.y));
    vec2 heading = normalize(sun_direction.xy + 1e-9);
    vec2 across = d.x * heading + d.y * vec2(-heading.y, heading.x) * ((bin.x + bin.y) % 2 == 0 ? 1.0 : -1.0);
    radiances[i] = captured_radiance(sight_in_cell(viewer, place), vec3(across, d.z), lighting.environment);
    patches[i] =
        vec4(d, share_of_ring(viewer.altitude, bin.x) * (azimuth_at(place.y + 0.5) - azimuth_at(place.y - 0.5)));
}

vec3 white_surface(vec3 normal) {
    vec4 sum = vec4(0);
    for (int i = 0; i < DIRECTIONS; ++i) {
        vec2 cosines = dot(normal.xz, patches[i].xz) + normal.y * patches[i].y * vec2(1, -1);
        sum += vec4(radiances[i], 1) * (dot(max(cosines, 0.0), vec2(1)) * patches[i].w);
    }
    return sum.rgb / sum.a;
}

void main() {
    ivec2 cell = ivec2(gl_WorkGroupID.xy);
    Viewer viewer = viewer_of_light_cell(first_cell + cell);
    for (int i = int(gl_LocalInvocationIndex); i < DIRECTIONS; i += GROUP_SIZE) gather(viewer, i);
    barrier();
    for (int i = int(gl_LocalInvocationIndex); i < NORMAL_ZENITHS * NORMAL_AZIMUTHS; i += GROUP_SIZE) {
        ivec2 texel = ivec2(i % NORMAL_ZENITHS, i / NORMAL_ZENITHS);
        vec2 angles = PI * unit_of_texel(texel, ivec2(NORMAL_ZENITHS, NORMAL_AZIMUTHS));
        imageStore(table, ivec3(cell.x, cell.y * NORMAL_ZENITHS + texel.x, texel.y),
                   pack_fourth_root(white_surface(direction_at(cos(angles.x), angles.y))));
    }
    check_loops();
}
