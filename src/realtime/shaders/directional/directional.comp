#version 450
// Solves for `directional_table` and `ground_light_table`. A sweep is the stages from GATHER to STORE_GROUND.
#include "bindings.glsl"
#include "invocation.glsl"

layout(constant_id = 6) const int STAGE = 0;
const int MOMENTS_STAGE = 0;
const int TRANSFER = 1;
const int INVERT = 2;
const int GATHER_DIRECT = 3;
const int GATHER = 4;
const int PROJECT = 5;
const int DIFFUSE = 6;
const int STORE = 7;
const int STORE_GROUND = 8;

layout(local_size_x = 64) in;
layout(push_constant) uniform Constants {
    ivec4 grid;
    int invocations;
    int steps;
    int sweep;       // or the ring of directions, or the pivot
    int all_orders;  // if 0, each sweep adds just one
};

struct Mode {
    vec4 gathered;      // by this sweep
    vec4 added;         // over what the table held
    vec4 held;          // what the table is to hold
    float mean_cosine;  // about which a slope turns
};
layout(binding = 20) buffer MomentBlock { float phase_moments[]; };
layout(binding = 21) buffer TransferBlock { vec4 transfer[]; };
layout(binding = 22) buffer DirectBlock { vec4 direct[]; };
layout(binding = 23) buffer GatheredBlock { vec4 gathered[]; };
layout(binding = 24) buffer HarmonicBlock { vec4 harmonics[]; };
layout(binding = 25) buffer ModeBlock { Mode modes[]; };
layout(binding = FIRST_OUTPUT) writeonly uniform image3D table;
layout(binding = SECOND_OUTPUT) writeonly uniform image2D ground_table;

#include "directional_diffusion.glsl"
#include "directional_gather.glsl"

// How far the middle of a row's interval is from half way, by optical depth if the air is thick and else by altitude.
float bend_of_row(int row) {
    vec2 depths = vec2(0);
    for (int i = 0; i < 8; ++i) {
        vec2 ends =
            vec2(altitude_of_row(float(row) + float(i) / 8.0), altitude_of_row(float(row) + float(i + 1) / 8.0));
        float depth = (dot(coefficients_at(0.5 * (ends.x + ends.y))[0], vec3(1.0 / 3.0)) + 0.3 / atmosphere.height) *
                      (ends.y - ends.x);
        depths += vec2(i < 4 ? depth : 0.0, depth);
    }
    return clamp(4.0 * depths.x / depths.y - 2.0, -1.0, 1.0);
}

// By day it is nearly linear in the angle, and at dusk exponential. A parabola through its logarithms serves for both.
vec3 ground_light_between_columns(float place) {
    int sun = clamp(int(round(place)), 1, grid.x - 2);
    mat3 logs;
    for (int i = 0; i < 3; ++i) logs[i] = log(max(modes[mode_index(ground_mode(), sun + i - 1)].held.rgb, 1e-30));
    float x = place - float(sun);
    vec3 beside = x < 0.0 ? logs[0] : logs[2];
    return exp(clamp(logs * vec3(0.5 * x * (x - 1.0), 1.0 - x * x, 0.5 * x * (x + 1.0)), min(logs[1], beside),
                     max(logs[1], beside)));
}

void main() {
    int index = invocation_index();
    if (index >= invocations) return;
    int cells = grid.x * grid.y;
    int cell = index % cells;
    ivec2 bin = ivec2(index / cells / grid.w, index / cells % grid.w);

    if (STAGE == MOMENTS_STAGE)
        phase_moments[index] = phase_moment(atmosphere.constituents[index / MOMENTS].phase, index % MOMENTS);
    if (STAGE == TRANSFER) find_transfer(index, sweep, float(steps));
    if (STAGE == INVERT) eliminate(index, sweep);
    if (STAGE == GATHER_DIRECT)
        gathered[index] = direct[index] = vec4(gather_direct(viewer_of_cell(cell), bin, float(2 * steps)), 0);
    if (STAGE == GATHER)
        gathered[index] =
            direct[index] + vec4(gather_diffuse(sight_in_cell(viewer_of_cell(cell), vec2(bin) + 0.5), float(steps)), 0);
    if (STAGE == PROJECT) {
        mat2x3 sums = project(cell, index / cells);
        int mean = 2 * (cell / grid.x);
        if (index < cells) {
            set_gathered(mean, cell % grid.x, sums[0], sweep == 0);
            set_gathered(mean + 1, cell % grid.x, gathered_slope(cell), sweep == 0);
            modes[mode_index(mean + 1, cell % grid.x)].mean_cosine = spread_of_rings(viewer_of_cell(cell).altitude).x;
        }
        if (index < grid.x) set_gathered(ground_mode(), cell, sums[1], sweep == 0);
    }
    if (STAGE == DIFFUSE) diffuse_mode(index / grid.x, index % grid.x, all_orders != 0);
    if (STAGE == STORE) {
        vec3 light = scattered_light(cell, bin, modes[mode_index(2 * (cell / grid.x), cell % grid.x)].gathered.rgb);
        light = max(light + diffused_light(cell, bin.x), 0.5 * light);
        imageStore(table, ivec3(cell, bin),
                   rounded(vec4(log2(max(light * DIRECTIONAL_SCALE, 1e-30)), bend_of_row(cell / grid.x))));
    }
    if (STAGE == STORE_GROUND) {
        float place =
            unit_of_sun(ground_light_viewer(float(index) / float(invocations - 1)).mu_sun, -1.0) * float(grid.x - 1);
        imageStore(ground_table, ivec2(index, 0), pack_fourth_root(PI * ground_light_between_columns(place)));
    }
    check_loops();
}
