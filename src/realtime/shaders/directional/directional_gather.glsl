// The radiance that reaches a cell from one bin of directions.
#ifndef AIRLIGHT_DIRECTIONAL_GATHER
#define AIRLIGHT_DIRECTIONAL_GATHER

#include "directional_grid.glsl"
#include "march.glsl"

// Sunlight that has scattered or bounced once, and the environment. The phase functions are averaged over the bin,
// which may be wider than their peaks.
vec3 gather_direct(Viewer viewer, ivec2 bin, float count) {
    const int SIDE = 4;
    float weights = 0.0;
    for (int k = 0; k < CONSTITUENT_COUNT; ++k) sun_phases[k] = 0.0;
    for (int i = 0; i < SIDE * SIDE; ++i) {
        vec2 place = vec2(bin) + (vec2(i % SIDE, i / SIDE) + 0.5) / float(SIDE);
        float weight =
            zenith_cosine_at(viewer.altitude, place.x + 0.1) - zenith_cosine_at(viewer.altitude, place.x - 0.1) + 1e-9;
        float nu = sight_in_cell(viewer, place).nu;
        for (int k = 0; k < CONSTITUENT_COUNT; ++k)
            sun_phases[k] += weight * phase_at(atmosphere.constituents[k].phase, nu);
        weights += weight;
    }
    for (int k = 0; k < CONSTITUENT_COUNT; ++k) sun_phases[k] /= weights;

    Sight sight = sight_in_cell(viewer, vec2(bin) + 0.5);
    Steps steps = plan_steps(sight.line, sight.span, count);
    Airlight sum = NO_AIRLIGHT;
    float from = 0.0;
    for (float i = 0.0; i < count; ++i) {
        float to = max(end_of_step(steps, i + 1.0), from);
        add_step(sum, sight, from, to, 1);
        from = to;
    }
    return seen_through(sum, sight.grounded ? lighting.ground_albedo / PI * sunlight_on_ground(mu_sun_at_end(sight))
                                            : lighting.environment * lighting.environment_in_air);
}

// Light that the tables already hold, scattered or bounced once more.
vec3 gather_diffuse(Sight sight, float count) {
    Steps steps = plan_steps(sight.line, sight.span, count);
    vec3 radiance = vec3(0);
    vec3 transmittance = vec3(1);
    for (Step step = BEFORE_FIRST_STEP; advance(step, steps, sight.line);) {
        float middle = 0.5 * (step.from + step.to);
        mat2x3 air = coefficients_at(altitude_of(atmosphere.radius.x, excess_along(sight.line, middle)));
        vec3 depth = (air[0] + air[1]) * (step.to - step.from);
        radiance += transmittance * (step.to - step.from) * mean_transmittance(depth) * air[0] *
                    directional_light_along(sight, centroid_of(step.from, step.to, depth));
        transmittance *= exp(-depth);
        if (LAYER_COUNT > 0 && all(lessThan(transmittance, vec3(1e-6)))) break;
    }
    if (!sight.grounded) return radiance;
    return radiance + transmittance * lighting.ground_albedo / PI * skylight_on_ground(mu_sun_at_end(sight));
}

#endif
