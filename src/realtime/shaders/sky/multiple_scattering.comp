#version 450
#include "bindings.glsl"
#include "group_sum.glsl"
#include "multiple_scattering.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(push_constant) uniform Constants {
    int directions;
    int steps;
};
layout(binding = FIRST_OUTPUT) writeonly uniform image2D table;

void main() {
    ivec2 texel = ivec2(gl_WorkGroupID.xy);
    Viewer viewer = diffuse_light_viewer(unit_of_texel(texel, imageSize(table)));

    mat4x3 sum = mat4x3(0);
    for (int i = int(gl_LocalInvocationIndex); i < directions; i += GROUP_SIZE) {
        vec2 point = spiral_point(i, directions);
        Gathered one = gather(sight_from(viewer, 2.0 * point.x - 1.0, point.y), float(steps));
        sum += mat4x3(one.sunlight, one.absorbed, one.landed, one.escaped) / float(directions);
    }
    Gathered mean = Gathered(group_sum(sum[0]), group_sum(sum[1]), group_sum(sum[2]), group_sum(sum[3]));
    if (gl_LocalInvocationIndex == 0u) imageStore(table, texel, pack_diffuse_light(sum_orders(mean)));
    check_loops();
}
