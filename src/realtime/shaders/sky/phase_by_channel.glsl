// The phase functions of fog and clouds, whose channels may each have one of their own.
#ifndef AIRLIGHT_PHASE_BY_CHANNEL
#define AIRLIGHT_PHASE_BY_CHANNEL

#include "medium.glsl"

const int PHASE_BY_CHANNEL = 6;  // its points hold three shapes, each packed into three

vec3 phase_by_channel(Shape shape, float nu) {
    if (!CURVES || shape.type != PHASE_BY_CHANNEL) return vec3(phase_at(shape, nu));
    vec3 values;
    for (int c = 0; c < 3; ++c) {
        int at = shape.first_point + 3 * c;
        ivec2 run = ivec2(curve_points[at + 2]);
        values[c] = phase_at(
            Shape(vec3(curve_points[at], curve_points[at + 1].x), int(curve_points[at + 1].y), run.x, run.y), nu);
    }
    return values;
}

#endif
