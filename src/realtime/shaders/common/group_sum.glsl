// Sums over a work group, whose invocations share out the directions of one gather.
#ifndef AIRLIGHT_GROUP_SUM
#define AIRLIGHT_GROUP_SUM

const int GROUP_SIZE = 64;

shared vec3 group_values[GROUP_SIZE];

// Every invocation must call it. Only the first gets the result.
vec3 group_sum(vec3 value) {
    barrier();
    group_values[gl_LocalInvocationIndex] = value;
    barrier();
    vec3 sum = vec3(0);
    if (gl_LocalInvocationIndex == 0u) {
        for (int i = 0; i < GROUP_SIZE; ++i) sum += group_values[i];
    }
    return sum;
}

#endif
