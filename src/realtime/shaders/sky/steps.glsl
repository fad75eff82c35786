// Where a march takes its steps.
#ifndef AIRLIGHT_STEPS
#define AIRLIGHT_STEPS

#include "uniform_layers.glsl"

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

// The step in hand, among those of a plan that are cut at layers of cloud.
struct Step {
    float from;
    float to;
    float planned;  // how many of the plan's steps have ended
};

const Step BEFORE_FIRST_STEP = Step(0.0, 0.0, 0.0);

// False once there are no more.
bool advance(inout Step step, Steps steps, Line line) {
    if (step.planned >= steps.count) return false;
    step.from = step.to;
    float end = max(end_of_step(steps, step.planned + 1.0), step.from);
    step.to = cut_at_layers(line, step.from, end);
    if (!(step.to < end)) ++step.planned;
    return true;
}

// Where in a step its light comes from, given its optical depth: the mean distance, and the variance about that.
vec2 centroid_of(float from, float to, vec3 depths) {
    float depth = dot(depths, vec3(1.0 / 3.0));
    float past = 1.0 / (exp(clamp(depth, 0.3, 30.0)) - 1.0);
    vec2 shares = depth < 0.3 ? vec2(0.5 - depth / 12.0, 1.0 / 12.0)
                              : vec2(1.0 / depth - past, 1.0 / (depth * depth) - past * (1.0 + past));
    return vec2(mix(from, to, shares.x), shares.y * (to - from) * (to - from));
}

// Interleaved gradient noise (Jimenez 2014), which turns the bands of a short march into a fine grain.
float gradient_noise(vec2 pixel) { return fract(52.9829189 * fract(dot(pixel, vec2(0.06711056, 0.00583715)))); }

float step_count(StepRule rule, float ray_length) {
    return mix(rule.least, rule.most, min(ray_length / rule.full_length, 1.0));
}

#endif
