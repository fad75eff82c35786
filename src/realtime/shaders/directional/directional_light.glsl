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
    if (LAYER_COUNT > 0) {
        int below = listed_row_below(altitude);
        vec2 ends = vec2(listed_altitude(below), listed_altitude(below + 1));
        return vec2(below, clamp((altitude - ends.x) / (ends.y - ends.x), 0.0, 1.0));
    }
    float place = sqrt(clamp(altitude / atmosphere.height, 0.0, 1.0)) * float(rows - 1);
    float row = min(floor(place), float(rows - 2));
    return vec2(row, place - row);
}

// Altitudes are blended linearly, and by optical depth where the air is thick: light diffuses so, and any other blend
// would gain or lose a little at each of its many scatterings. A texel's alpha bends the share to that end.
// `variance` is that of the altitudes which the look-up stands for.
vec3 directional_light(float excess, float variance, float mu, float mu_sun, float nu) {
    int width = textureSize(directional_table, 0).x;
    float altitude = altitude_of(atmosphere.radius.x, excess);
    vec2 row = directional_row(altitude, width / DIRECTIONAL_SUNS);
    vec2 horizon = horizon_of(excess);
    bool below = mu < horizon.x;
    vec3 uvw = vec3((row.x * float(DIRECTIONAL_SUNS) + 0.5 + unit_of_sun(mu_sun, -1.0) * float(DIRECTIONAL_SUNS - 1)) /
                        float(width),
                    (1.0 + unit_from_horizon(horizon, mu, below) * (below ? -1.0 : 2.0)) / 3.0,
                    unit_of_azimuth(azimuth_cosine(mu, mu_sun, nu)));
    vec3 next_row = vec3(float(DIRECTIONAL_SUNS) / float(width), 0, 0);
    vec4 lower = textureLod(directional_table, uvw, 0.0);
    mat2x3 ends = mat2x3(exp2(lower.rgb), exp2(textureLod(directional_table, uvw + next_row, 0.0).rgb));
    vec3 light = mix(ends[0], ends[1], row.y + lower.a * row.y * (1.0 - row.y));
    Parabola parabola = parabola_at(int(row.x), altitude, variance, mu > 0.0);
    if (parabola.weights.z != 0.0) {
        vec3 third = exp2(textureLod(directional_table, uvw + (float(parabola.third) - row.x) * next_row, 0.0).rgb);
        light += max(mat3(ends[0], ends[1], third) * parabola.weights, -0.5 * light);
    }
    return light / DIRECTIONAL_SCALE;
}

#endif
