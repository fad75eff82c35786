#version 450
#include "bindings.glsl"
#include "group_sum.glsl"
#include "march.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(push_constant) uniform Constants {
    int directions;
    int steps;
};
layout(binding = FIRST_OUTPUT) writeonly uniform image2D table;

// E = ∫ L μ dω over the sky. The directions are spread in proportion to μ, so each counts for π / directions.
void main() {
    ivec2 texel = ivec2(gl_WorkGroupID.x, 0);
    Viewer viewer = ground_light_viewer(unit_of_texel(texel, imageSize(table)).x);

    vec3 sum = vec3(0);
    for (int i = int(gl_LocalInvocationIndex); i < directions; i += GROUP_SIZE) {
        vec2 point = spiral_point(i, directions);
        Sight sight = sight_from(viewer, sqrt(point.x), point.y, false);
        Airlight air = march(sight, StepRule(float(steps), float(steps), 1.0), lighting.max_order - 1);
        sum += seen_through(air, lighting.environment);
    }
    sum = group_sum(sum);
    if (gl_LocalInvocationIndex == 0u) imageStore(table, texel, pack_fourth_root(sum * PI / float(directions)));
    check_loops();
}
