// Shadows in the air.
#ifndef AIRLIGHT_SHAFTS
#define AIRLIGHT_SHAFTS

#include "light_probes.glsl"
#include "march.glsl"
#include "shadows.glsl"

// Before the part of a ray that may be shadowed, and after it, where it may go on for hundreds of km.
const int STEPS_BEFORE_SHADOW = 4;
const int STEPS_AFTER_SHADOW = 12;

const int STEPS_PER_PROBE = 3;

// The share of a ray's airlight that is left when meshes hide the sun. The tables know nothing of meshes. Multiplying
// them by a ratio of two marches, where subtracting one might seem simpler, leaves no glow and nothing negative.
// `jitter`, from 0 to 1, places the look-up within each step. With `probes`, meshes hide diffuse light too, and `added`
// is what they give back. `marched` is the airlight with no meshes by these steps, and is left alone if none are taken.
vec3 unshadowed_share(Sight sight, vec3 from, vec3 direction, bool probes, float jitter, out vec3 added,
                      inout vec3 marched) {
    added = vec3(0);
    vec2 shadowed =
        shadowed_interval(from, direction, 1000.0 * (sight.skipped + vec2(0, sight.span))) / 1000.0 - sight.skipped;
    bool has_shadow = shadowed.x < shadowed.y;
    if (!(has_shadow || probes) || scenery.shaft_steps == 0) return vec3(1);
    int steps = has_shadow ? scenery.shaft_steps : (scenery.shaft_steps + 2) / 3;
    if (!has_shadow)
        shadowed = vec2(0, min(scenery.probes.scale.x * sinh(scenery.probes.reach.x) / 1000.0, sight.span));
    vec2 bin = probes ? bin_of_direction(direction) : vec2(0);
    float farthest = probes ? clear_of_end(from, direction, 1000.0 * (sight.skipped + sight.span)) : 0.0;
    vec4 diffuse = vec4(0, 0, 0, 1);
    aim_at_sun(sight.nu);

    Airlight whole = NO_AIRLIGHT;
    vec3 kept = vec3(0);
    float begin = 0.0;
    for (int i = 1 - STEPS_BEFORE_SHADOW; i <= steps + STEPS_AFTER_SHADOW; ++i) {
        float before = float(min(i, 0) + STEPS_BEFORE_SHADOW) / float(STEPS_BEFORE_SHADOW);
        float within = clamp(float(i) / float(steps), 0.0, 1.0);
        float after = float(max(i - steps, 0)) / float(STEPS_AFTER_SHADOW);
        float end = before * shadowed.x + within * sqrt(within) * (shadowed.y - shadowed.x) +
                    after * after * after * (sight.span - shadowed.y);
        if (end <= begin) continue;

        mat3 light = add_step(whole, sight, begin, end, lighting.max_order);
        float metres = 1000.0 * (sight.skipped + mix(begin, end, jitter));
        if (probes && (i <= 1 || i > steps || i % STEPS_PER_PROBE == 0)) {
            vec3 place = probe_place(from + direction * min(metres, farthest));
            float weight = probe_weight(place);
            diffuse = vec4(0, 0, 0, 1);
            if (weight > 0.0) diffuse = mix(diffuse, probe_light(PROBE_AIR, place, bin), weight);
        }
        kept += light[0] * (i > 0 && after == 0.0 ? sun_reaches_air(from + direction * metres) : 1.0) +
                light[1] * diffuse.a;
        added += light[2] * diffuse.rgb;
        begin = end;
    }
    marched = whole.radiance;
    return mix(vec3(1), kept / max(whole.radiance, 1e-30), greaterThan(whole.radiance, vec3(1e-30)));
}

#endif
