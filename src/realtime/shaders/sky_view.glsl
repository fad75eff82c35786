// The sky about the camera. Across the table runs the sine of half the azimuth from the sun. Its first half holds the
// rays that clear the ground and its second those that do not, each crowded toward the horizon, which no filter
// crosses. Reads `sky_view_radiance` and `sky_view_depth`.
#ifndef AIRLIGHT_SKY_VIEW
#define AIRLIGHT_SKY_VIEW

#include "march.glsl"

// Angles in a vertical plane are held as (cosine, sine) from the zenith, and measured by the chord between two of them.
// That needs no inverse cosine, which GPUs compute coarsely.
vec2 horizon_of(float excess) {
    return vec2(-sqrt(excess), atmosphere.radius.x) / sqrt(atmosphere.radius.x * atmosphere.radius.x + excess);
}

float chord_to_pole(vec2 horizon, bool grounded) { return distance(horizon, vec2(grounded ? -1 : 1, 0)); }

// The first row of one half of the table, and its number of rows.
ivec2 rows_of_half(int height, bool grounded) {
    return grounded ? ivec2(height - height / 2, height / 2) : ivec2(0, height - height / 2);
}

Sight sky_view_sight(Viewer viewer, ivec2 texel, ivec2 size) {
    bool grounded = texel.y >= rows_of_half(size.y, true).x;
    ivec2 rows = rows_of_half(size.y, grounded);
    vec2 unit = unit_of_texel(texel - ivec2(0, rows.x), ivec2(size.x, rows.y));

    vec2 horizon = horizon_of(excess_of(atmosphere.radius.x, viewer.altitude));
    float chord = unit.y * unit.y * chord_to_pole(horizon, grounded);
    float sine = (grounded ? -chord : chord) * sine_of(0.5 * chord);
    float mu = clamp(horizon.x * (1.0 - 0.5 * chord * chord) + horizon.y * sine, -1.0, 1.0);
    return sight_from(viewer, mu, 1.0 - 2.0 * unit.x * unit.x, grounded);
}

// The sight must start at the viewer that the table was made for.
Airlight look_up_sky_view(Sight sight) {
    float r = sqrt(atmosphere.radius.x * atmosphere.radius.x + sight.line.excess);
    float mu = sight.line.along / r;
    float mu_sun = sight.sun_along / r;
    float cos_azimuth = clamp((sight.nu - mu * mu_sun) / max(sine_of(mu) * sine_of(mu_sun), 1e-12), -1.0, 1.0);
    vec2 horizon = horizon_of(sight.line.excess);
    float chord = distance(horizon, vec2(mu, sine_of(mu)));
    vec2 unit = sqrt(vec2(0.5 - 0.5 * cos_azimuth, chord / chord_to_pole(horizon, sight.grounded)));

    ivec2 size = textureSize(sky_view_radiance, 0);
    ivec2 rows = rows_of_half(size.y, sight.grounded);
    vec2 uv = uv_of_unit(unit, ivec2(size.x, rows.y));
    uv.y = (float(rows.x) + uv.y * float(rows.y)) / float(size.y);
    return Airlight(unpack_root(textureLod(sky_view_radiance, uv, 0.0)),
                    unpack_root(textureLod(sky_view_depth, uv, 0.0)));
}

#endif
