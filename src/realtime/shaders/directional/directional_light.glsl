// Diffuse light that knows its direction, for `quality = "high"`. The table holds what the air at a point scatters
// toward a viewer, per unit of scattering coefficient, with the phase functions already applied. It does not depend on
// where the sun is. Reads `directional_table` and DIRECTIONAL_SUNS.
//
// Along x lie the altitudes, each a run of sun angles. Along y lies the zenith angle, a third of it below the horizon,
// and along z the azimuth. Texels hold logarithms, which follow dusk.
#ifndef AIRLIGHT_DIRECTIONAL_LIGHT
#define AIRLIGHT_DIRECTIONAL_LIGHT

#include "horizon.glsl"

const float DIRECTIONAL_SCALE = 32.0;  // puts daylight near a logarithm of 0, where a half float is finest

// The row below an altitude, and the share of the way from there to the next.
vec2 directional_row(float altitude, int rows) {
    float place = sqrt(clamp(altitude / atmosphere.height, 0.0, 1.0)) * float(rows - 1);
    float row = min(floor(place), float(rows - 2));
    return vec2(row, place - row);
}

// Altitudes are blended linearly, and by optical depth where the air is thick: light diffuses so, and any other blend
// would gain or lose a little at each of its many scatterings. A texel's alpha bends the share to that end.
vec3 directional_light(float excess, float mu, float mu_sun, float nu) {
    int width = textureSize(directional_table, 0).x;
    vec2 row = directional_row(altitude_of(atmosphere.radius.x, excess), width / DIRECTIONAL_SUNS);
    vec2 horizon = horizon_of(excess);
    bool below = mu < horizon.x;
    vec3 uvw = vec3((row.x * float(DIRECTIONAL_SUNS) + 0.5 + unit_of_sun(mu_sun, -1.0) * float(DIRECTIONAL_SUNS - 1)) /
                        float(width),
                    (1.0 + unit_from_horizon(horizon, mu, below) * (below ? -1.0 : 2.0)) / 3.0,
                    unit_of_azimuth(azimuth_cosine(mu, mu_sun, nu)));
    vec4 lower = textureLod(directional_table, uvw, 0.0);
    vec3 upper = textureLod(directional_table, uvw + vec3(float(DIRECTIONAL_SUNS) / float(width), 0, 0), 0.0).rgb;
    float share = row.y + lower.a * row.y * (1.0 - row.y);
    return mix(exp2(lower.rgb), exp2(upper), share) / DIRECTIONAL_SCALE;
}

#endif
