// The sky about the camera. Across the table runs the sine of half the azimuth from the sun. Its first half holds the
// rays that clear the ground and its second those that do not, each crowded toward the horizon, which no filter
// crosses. With LINEAR_LATITUDE the rows are even in angle instead. Reads `sky_view_radiance` and `sky_view_depth`.
#ifndef AIRLIGHT_SKY_VIEW
#define AIRLIGHT_SKY_VIEW

#include "march.glsl"

// The first row of one half of the table, and its number of rows.
ivec2 rows_of_half(int height, bool grounded) {
    return grounded ? ivec2(height - height / 2, height / 2) : ivec2(0, height - height / 2);
}

// From low down, the far ground is a sliver under the horizon. The other skies see it through their volume.
float ground_zoom(float altitude, bool grounded) {
    return SKY == SKY_PRECOMPUTED && grounded ? 1.0 + 3.0 / (1.0 + 2000.0 * altitude / atmosphere.height) : 1.0;
}

Sight sky_view_sight(Viewer viewer, ivec2 texel, ivec2 size) {
    bool grounded = texel.y >= rows_of_half(size.y, true).x;
    ivec2 rows = rows_of_half(size.y, grounded);
    vec2 unit = unit_of_texel(texel - ivec2(0, rows.x), ivec2(size.x, rows.y));

    vec2 horizon = horizon_of(excess_of(atmosphere.radius.x, viewer.altitude));
    float mu = cosine_from_horizon(horizon, zoomed(unit.y, 1.0 / ground_zoom(viewer.altitude, grounded)), grounded);
    if (LINEAR_LATITUDE) mu = sin(mix(asin(horizon.x), (grounded ? -0.5 : 0.5) * PI, unit.y));
    return sight_from(viewer, mu, 1.0 - 2.0 * unit.x * unit.x, grounded);
}

// The place within a half of the table. The sight must start at the viewer that the table was made for.
vec2 sky_view_unit(Sight sight) {
    float r = sqrt(atmosphere.radius.x * atmosphere.radius.x + sight.line.excess);
    float mu = sight.line.along / r;
    float across = sqrt(0.5 - 0.5 * azimuth_cosine(mu, sight.sun_along / r, sight.nu));
    vec2 horizon = horizon_of(sight.line.excess);
    float zoom = ground_zoom(sight.line.excess / (r + atmosphere.radius.x), sight.grounded);
    if (!LINEAR_LATITUDE) return vec2(across, zoomed(unit_from_horizon(horizon, mu, sight.grounded), zoom));
    float dip = asin(horizon.x);  // the same for every pixel
    return vec2(across, (asin(clamp(mu, -1.0, 1.0)) - dip) / ((sight.grounded ? -0.5 : 0.5) * PI - dip));
}

Airlight sky_view_at(vec2 unit, bool grounded) {
    ivec2 size = textureSize(sky_view_radiance, 0);
    ivec2 rows = rows_of_half(size.y, grounded);
    vec2 uv = uv_of_unit(unit, ivec2(size.x, rows.y));
    uv.y = (float(rows.x) + uv.y * float(rows.y)) / float(size.y);
    return Airlight(unpack_root(textureLod(sky_view_radiance, uv, 0.0)),
                    unpack_root(textureLod(sky_view_depth, uv, 0.0)));
}

Airlight look_up_sky_view(Sight sight) { return sky_view_at(sky_view_unit(sight), sight.grounded); }

#endif
