// Hillaire's (2020) estimate of diffuse light: gather what has scattered once, L₂, and the share f of the light at a
// point that comes back to it. If the neighbourhood is lit like the point itself, all orders sum to L₂ / (1 − f).
#ifndef AIRLIGHT_MULTIPLE_SCATTERING
#define AIRLIGHT_MULTIPLE_SCATTERING

#include "march.glsl"

// What one direction brings. The last three are the ways in which a ray can fail to scatter, so they sum to 1 − f.
struct Gathered {
    vec3 sunlight;  // scattered once, isotropically, or reflected by the ground
    vec3 absorbed;
    vec3 landed;
    vec3 escaped;
};

Gathered gather(Sight sight, float count) {
    Gathered sum = Gathered(vec3(0), vec3(0), vec3(0), vec3(0));
    Steps steps = plan_steps(sight.line, sight.span, count);
    vec3 transmittance = vec3(1);
    for (Step step = BEFORE_FIRST_STEP; advance(step, steps, sight.line);) {
        AirSample air = sample_step(sight, step.from, step.to);
        vec3 depth = (air.scattering + air.absorption) * (step.to - step.from);
        vec3 weight = transmittance * (step.to - step.from) * mean_transmittance(depth);
        sum.sunlight += weight * air.scattering * air.sunlight / (4.0 * PI);
        sum.absorbed += weight * air.absorption;
        transmittance *= exp(-depth);
    }
    if (sight.grounded) {
        sum.sunlight += transmittance * lighting.ground_albedo / PI * sunlight_on_ground(mu_sun_at_end(sight));
        sum.landed = transmittance;
    } else {
        sum.escaped = transmittance;
    }
    return sum;
}

// 1 + f + f² + ... to so many terms, given 1 − f.
vec3 geometric_series(vec3 lost, int terms) {
    if (terms <= 0) return vec3(0);
    vec3 rate = -log(clamp(1.0 - lost, 1e-30, 1.0));
    rate = mix(rate, lost * (1.0 + 0.5 * lost), lessThan(lost, vec3(0.01)));
    return float(terms) * mean_transmittance(float(terms) * rate) / mean_transmittance(rate);
}

// From the mean over the whole sphere. The environment lights the ground from all sides, as it does the air, so for
// that part the ground returns light too.
vec3 sum_orders(Gathered mean) {
    vec3 lost = mean.absorbed + mean.escaped;
    vec3 from_sun = mean.sunlight * geometric_series(lost + mean.landed, lighting.max_order - 1);
    vec3 lost_with_ground = lost + mean.landed * (1.0 - lighting.ground_albedo);
    return from_sun + lighting.environment * lighting.environment_in_air * mean.escaped *
                          geometric_series(lost_with_ground, lighting.max_order);
}

#endif
