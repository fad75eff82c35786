#version 450
// Solves the clouds' light grid, one stage after another.
#include "bindings.glsl"
#include "cloud_bindings.glsl"
#include "group_sum.glsl"
#include "invocation.glsl"

layout(constant_id = 6) const int STAGE = 0;
const int BEGIN = 0;
const int RELAX = 1;
const int STORE = 2;
const int AVERAGE = 3;
const int LOOK_AROUND = 4;

layout(local_size_x = GROUP_SIZE) in;
layout(push_constant) uniform Constants {
    int invocations;
    int sweep;  // 0 solves every column alone. The rest take the black squares of a chessboard, or the white
    int slice;
};

struct Cell {
    vec4 source;      // and the mean density toward the sun
    vec4 resistance;  // 3σt
    vec4 light;       // from the sun, and from above
    vec4 ground;      // from below: what leaks in from the open air, in its first place, and the light, in its last
    vec4 around;      // what leaks in, from the sun and from above
};
layout(binding = 20) buffer CellBlock { Cell cells[]; };
layout(binding = 29) writeonly uniform image2D means;
layout(binding = FIRST_OUTPUT) writeonly uniform image3D sunlight;
layout(binding = SECOND_OUTPUT) writeonly uniform image3D ambient;

#include "cloud_diffusion.glsl"

ivec2 column_of(int index) { return ivec2(index % clouds.cells.x, index / clouds.cells.x); }

// A field that does not tile leaves the sky as a whole clear.
void average(int which) {
    int count = clouds.cells.x * clouds.cells.y;
    vec3 sum = vec3(0);
    int stride = which >= MEAN_CROSSING || HIGH_CLOUDS && which > MEAN_FORWARD ? count / 1024 | 1 : 1;
    count /= stride;
    for (int i = int(gl_LocalInvocationIndex); i < count; i += GROUP_SIZE)
        sum += column_mean(column_of(i * stride), which);
    sum = group_sum(sum) / float(count);
    if (clouds.tiled == 0) sum = vec3(which <= MEAN_FORWARD || which >= MEAN_PASSED ? 1 : 0);
    if (gl_LocalInvocationIndex == 0u) imageStore(means, ivec2(which, slice), vec4(sum, 0));
}

void main() {
    int index = invocation_index();
    ivec3 cell = ivec3(column_of(index / clouds.cells.z), index % clouds.cells.z);
    if (STAGE == AVERAGE) average(int(gl_WorkGroupID.x));
    if (STAGE == BEGIN && index < invocations) begin_cell(cell);
    if (STAGE == LOOK_AROUND && index < invocations) look_around(cell);
    if (STAGE == RELAX && index < invocations) {
        ivec2 column = column_of(sweep == 0 ? index : 2 * index);
        if (sweep > 0) column.x += (column.y + sweep) % 2;
        relax_column(column, sweep == 0);
    }
    if (STAGE == STORE && index < invocations) {
        Incoming last = final_light(cell);
        imageStore(sunlight, cell + ivec3(0, 0, slice * clouds.cells.z), vec4(last.light.rgb, cells[index].source.a));
        imageStore(ambient, cell, vec4(last.light.a, last.ground, 0, 0));
    }
    check_loops();
}
