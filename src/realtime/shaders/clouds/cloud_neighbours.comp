#version 450
// Adds one layer of cloud to its own neighbours on one side, which makes the neighbours of the next layer on the other.
// This is the adding method (van de Hulst 1963), in two streams.
#include "bindings.glsl"
#include "cloud_bindings.glsl"

#include "cloud_lighting.glsl"

layout(local_size_x = 64) in;
layout(push_constant) uniform Constants { int downward; };
layout(binding = FIRST_OUTPUT) writeonly uniform image2D next;

void store(int row, vec3 value) { imageStore(next, ivec2(gl_GlobalInvocationID.x, row), vec4(value, 0)); }

void main() {
    float mu_sun = sun_of_unit(float(gl_GlobalInvocationID.x) / float(imageSize(next).x - 1), LOWEST_NEIGHBOUR_SUN);
    SunOnLayer sun = sun_on_layer(mu_sun);
    Neighbours others = neighbours_at(mu_sun, sun);
    vec3 beyond = downward == 1 ? others.reflected : others.albedo;
    vec3 through = cloud_mean(MEAN_PASSED) * bounces_with(beyond);
    store(downward == 1 ? 3 : 5, cloud_mean(MEAN_REFLECTED) + cloud_mean(MEAN_PASSED) * beyond * through);
    if (downward == 1) {
        store(0, others.direct * cloud_mean(MEAN_DIRECT));
        store(1, others.direct * (sun.downward + through * beyond * sun.upward) + through * others.falling);
        store(2, others.passed * through);
        store(6, others.forward * cloud_mean(MEAN_FORWARD));
    } else {
        store(4, sun.upward + through * (others.rising * cloud_mean(MEAN_DIRECT) + beyond * sun.downward));
    }
    check_loops();
}
