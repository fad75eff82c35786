#version 450
#include "bindings.glsl"
#include "group_sum.glsl"
#include "precomputed.glsl"

layout(local_size_x = GROUP_SIZE) in;
layout(push_constant) uniform Constants {
    Viewer viewer;
    layout(offset = 16) StepRule rule;
    layout(offset = 32) int directions;
};
layout(binding = FIRST_OUTPUT) writeonly buffer Result { vec4 mean_radiance; };

void main() {
    vec3 sum = vec3(0);
    for (int i = int(gl_LocalInvocationIndex); i < directions; i += GROUP_SIZE) {
        vec2 point = spiral_point(i, directions);
        Sight sight = sight_from(viewer, 2.0 * point.x - 1.0, point.y);
        sum += seen_through(airlight_of(sight, rule, lighting.max_order), background(sight));
    }
    sum = group_sum(sum);
    if (gl_LocalInvocationIndex == 0u) mean_radiance = vec4(sum / float(directions), 0);
    check_loops();
}
