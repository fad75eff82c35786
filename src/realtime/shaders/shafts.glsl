// Shadows in the air.
#ifndef AIRLIGHT_SHAFTS
#define AIRLIGHT_SHAFTS

#include "march.glsl"
#include "shadows.glsl"

const int STEPS_OUTSIDE_SHADOW = 5;  // before the part of a ray that may be shadowed, and again after it

// The share of a ray's airlight that is left when meshes hide the sun. The tables know nothing of meshes. Multiplying
// them by a ratio of two marches, where subtracting one might seem simpler, leaves no glow and nothing negative.
// `jitter`, from 0 to 1, places the look-up within each step.
vec3 unshadowed_share(Sight sight, vec3 from, vec3 direction, float jitter) {
    vec2 shadowed =
        shadowed_interval(from, direction, 1000.0 * (sight.skipped + vec2(0, sight.span))) / 1000.0 - sight.skipped;
    if (shadowed.x >= shadowed.y || scenery.shaft_steps == 0) return vec3(1);
    aim_at_sun(sight.nu);

    Airlight whole = NO_AIRLIGHT;
    vec3 kept = vec3(0);
    float begin = 0.0;
    for (int i = 1 - STEPS_OUTSIDE_SHADOW; i <= scenery.shaft_steps + STEPS_OUTSIDE_SHADOW; ++i) {
        float before = float(min(i, 0) + STEPS_OUTSIDE_SHADOW) / float(STEPS_OUTSIDE_SHADOW);
        float within = clamp(float(i) / float(scenery.shaft_steps), 0.0, 1.0);
        float after = float(max(i - scenery.shaft_steps, 0)) / float(STEPS_OUTSIDE_SHADOW);
        float end = before * shadowed.x + within * sqrt(within) * (shadowed.y - shadowed.x) +
                    after * after * (sight.span - shadowed.y);
        end = max(end, begin);

        mat2x3 light = add_step(whole, sight, begin, end, lighting.max_order);
        float lit = sun_reaches_air(from + direction * (1000.0 * (sight.skipped + mix(begin, end, jitter))));
        kept += light * vec2(i > 0 && after == 0.0 ? lit : 1.0, 1);
        begin = end;
    }
    return mix(vec3(1), kept / max(whole.radiance, 1e-30), greaterThan(whole.radiance, vec3(1e-30)));
}

#endif
