// Directions measured from the horizon, where every table of the sky is finest.
//
// Angles in a vertical plane are held as (cosine, sine) from the zenith, and measured by the chord between two of them.
// That needs no inverse cosine, which GPUs compute coarsely.
#ifndef AIRLIGHT_HORIZON
#define AIRLIGHT_HORIZON

#include "sight.glsl"

vec2 horizon_of(float excess) {
    return vec2(-sqrt(excess), atmosphere.radius.x) / sqrt(atmosphere.radius.x * atmosphere.radius.x + excess);
}

float chord_to_pole(vec2 horizon, bool grounded) { return distance(horizon, vec2(grounded ? -1 : 1, 0)); }

// From 0 at the horizon to 1 at the zenith or the nadir, crowded toward the horizon.
float unit_from_horizon(vec2 horizon, float mu, bool grounded) {
    return sqrt(distance(horizon, vec2(mu, sine_of(mu))) / chord_to_pole(horizon, grounded));
}

float cosine_from_horizon(vec2 horizon, float unit, bool grounded) {
    float chord = unit * unit * chord_to_pole(horizon, grounded);
    float sine = (grounded ? -chord : chord) * sine_of(0.5 * chord);
    return clamp(horizon.x * (1.0 - 0.5 * chord * chord) + horizon.y * sine, -1.0, 1.0);
}

// Spreads the start of the unit range `zoom` times as wide, and narrows its end as much. 1 / zoom undoes it.
float zoomed(float unit, float zoom) { return unit * zoom / (1.0 + (zoom - 1.0) * unit); }

// The cosine of a ray's azimuth from the sun's.
float azimuth_cosine(float mu, float mu_sun, float nu) {
    return clamp((nu - mu * mu_sun) / max(sine_of(mu) * sine_of(mu_sun), 1e-12), -1.0, 1.0);
}

// From 0 toward the sun to 1 away from it. It is nearly even in angle, and a little finer toward the sun.
float unit_of_azimuth(float cosine) {
    vec2 half_angle = sqrt(vec2(1.0 - cosine, 1.0 + cosine));
    return half_angle.x / (half_angle.x + 0.6 * half_angle.y);
}

float azimuth_of_unit(float unit) { return 2.0 * atan(0.6 * unit, 1.0 - unit); }

// The sun's angle on an axis that is finest about dusk, where light changes fastest. It runs from the lowest sun
// that the axis holds, given by the tangent of half its elevation, to the zenith.
const float DUSK = -0.04;
const float DUSK_WIDTH = 0.25;

float squeezed_about_dusk(float tangent) { return (tangent - DUSK) / (DUSK_WIDTH + abs(tangent - DUSK)); }

float unit_of_sun(float mu_sun, float lowest) {
    vec2 ends = vec2(squeezed_about_dusk(lowest), squeezed_about_dusk(1.0));
    return clamp((squeezed_about_dusk(mu_sun / (1.0 + sine_of(mu_sun))) - ends.x) / (ends.y - ends.x), 0.0, 1.0);
}

float sun_of_unit(float unit, float lowest) {
    float squeezed = mix(squeezed_about_dusk(lowest), squeezed_about_dusk(1.0), unit);
    float tangent = DUSK + DUSK_WIDTH * squeezed / (1.0 - abs(squeezed));
    return clamp(2.0 * tangent / (1.0 + tangent * tangent), -1.0, 1.0);
}

#endif
