// Where a march takes its steps.
#ifndef AIRLIGHT_STEPS
#define AIRLIGHT_STEPS

#include "parameters.glsl"
#include "planet.glsl"

// Steps grow linearly with distance from the ray's lowest point, where the air is thickest. Their count need not be
// whole: the last is then short, and the result changes smoothly from one ray to the next.
struct Steps {
    float lowest;
    vec2 roots;  // signed square roots of the distances from there to the two ends
    float count;
};

Steps plan_steps(Line line, float ray_length, float count) {
    float lowest = clamp(-line.along, 0.0, ray_length);
    return Steps(lowest, vec2(-sqrt(lowest), sqrt(ray_length - lowest)), count);
}

// The distance at which step i ends, counted from 1.
float end_of_step(Steps steps, float i) {
    float root = mix(steps.roots.x, steps.roots.y, min(i / steps.count, 1.0));
    return steps.lowest + root * abs(root);
}

// Interleaved gradient noise (Jimenez 2014), which turns the bands of a short march into a fine grain.
float gradient_noise(vec2 pixel) { return fract(52.9829189 * fract(dot(pixel, vec2(0.06711056, 0.00583715)))); }

float step_count(StepRule rule, float ray_length) {
    return mix(rule.least, rule.most, min(ray_length / rule.full_length, 1.0));
}

#endif
