#version 450
#include "planet.glsl"

layout(push_constant) uniform Constants { vec2 radius; };
layout(binding = 0) readonly buffer Rays { vec4 rays[]; };  // origin and direction, each high and low
layout(binding = 1) writeonly buffer Results { vec4 results[]; };

// The altitude and the distance to the ground, or −1: first in float-float, and then by the textbook formula.
void main() {
    uint i = gl_GlobalInvocationID.x;
    WideVector origin = WideVector(rays[4 * i].xyz, rays[4 * i + 1].xyz);
    WideVector direction = WideVector(rays[4 * i + 2].xyz, rays[4 * i + 3].xyz);
    Line line = line_through(radius, origin, direction);

    vec3 p = origin.high + vec3(0, 0, radius.x);
    float b = dot(p, direction.high);
    float discriminant = b * b - (dot(p, p) - radius.x * radius.x);
    results[i] = vec4(altitude_of(radius.x, line.excess), hits_ground(line) ? distance_to_ground(line) : -1.0,
                      length(p) - radius.x, b < 0.0 && discriminant > 0.0 ? -b - sqrt(discriminant) : -1.0);
}
