// The light along any ray from one baked table, with no march. Reads `scattering_table` and `transmittance_table`.
//
// Along x lies the zenith angle, in two halves that meet at the horizon. Along y lie eight altitudes, each a run of sun
// angles: all 32, or the four about a fixed sun. Along z lies the azimuth. So few texels serve because they hold only
// what is smooth: the light is divided by the ray's opacity, and the peak about the sun is kept apart, in alpha,
// without its shape or its colour.
#ifndef AIRLIGHT_PRECOMPUTED
#define AIRLIGHT_PRECOMPUTED

#include "march.glsl"

const int BAKED_ALTITUDES = 8;
const int BAKED_SUNS = 32;
const float LOWEST_BAKED_SUN = -0.17;  // 19° down

float baked_altitude(float row) { return atmosphere.height * max(pow(row / float(BAKED_ALTITUDES - 1), 3.0), 1e-5); }

// From high up, all the air that a ray can cross lies just above the horizon.
float limb_zoom(float row, bool grounded) {
    float height = row * row * row / float((BAKED_ALTITUDES - 1) * (BAKED_ALTITUDES - 1) * (BAKED_ALTITUDES - 1));
    return grounded ? 1.0 : 1.0 + 8.0 * height * height;
}

// Among all the sun angles, the first of those that a table holds.
float first_baked_sun(int count) {
    float place = unit_of_sun(lighting.fixed_sun, LOWEST_BAKED_SUN) * float(BAKED_SUNS - 1);
    return clamp(floor(place) - 1.0, 0.0, float(BAKED_SUNS - count));
}

// A ray to the ground is the reverse of part of one from there to the top.
vec3 transmittance_along(Sight sight) {
    if (sight.span <= 0.0) return vec3(1);
    vec3 from_here = transmittance_to_top(sight.line.excess, sight.grounded ? -sight.line.along : sight.line.along);
    if (!sight.grounded) return from_here;
    return min(transmittance_to_top(0.0, -sight.line.along - sight.span) / max(from_here, 1e-12), 1.0);
}

// Near the top, a half float has too few digits for 1 − T alone.
vec3 opacity_weight(vec3 transmittance, bool grounded) { return 1.0 - transmittance + (grounded ? 0.0 : 0.01); }

// The shape that air gives to sunlight. An environment's light has none.
vec3 rayleigh_shape(float nu) {
    return 1.0 + nu * nu * lighting.sun / max(lighting.sun + 4.0 * PI * lighting.environment, 1e-30);
}

// Σ σs p at the ground, for the part of each phase function that stands above its value at 45°.
vec3 peak_scattering(float nu) {
    vec3 sum = vec3(0);
    for (int i = 0; i < CONSTITUENT_COUNT; ++i) {
        Constituent one = atmosphere.constituents[i];
        if (one.phase.type != PHASE_RAYLEIGH)
            sum += one.scattering * max(phase_at(one.phase, nu) - phase_at(one.phase, 0.7), 0.0);
    }
    return sum;
}

// What multiplies alpha. Light in the peak has come through much the same air as the sun's disc.
vec3 peak_shape(Sight sight) {
    vec3 sunlight = transmittance_to_top(sight.line.excess, sight.sun_along);
    vec3 at_sun = peak_scattering(1.0) * sunlight;
    return peak_scattering(sight.nu) * sunlight / max(max(at_sun.r, max(at_sun.g, at_sun.b)), 1e-30);
}

// At one altitude. `sun` is in texels, and the two angles are in units.
vec4 baked_texel(float row, float sun, float zenith, float azimuth, bool grounded) {
    ivec3 size = textureSize(scattering_table, 0);
    float suns = float(size.y / BAKED_ALTITUDES);
    vec2 angles = uv_of_unit(vec2(zoomed(zenith, limb_zoom(row, grounded)), azimuth), ivec2(size.x / 2, size.z));
    float v = (row * suns + 0.5 + clamp(sun, 0.0, suns - 1.0)) / float(size.y);
    return textureLod(scattering_table, vec3(0.5 * (angles.x + float(grounded)), v, angles.y), 0.0);
}

// The light over its opacity weight: about what the air along the ray gives off.
vec3 baked_source(Sight sight, vec3 weight) {
    int suns = textureSize(scattering_table, 0).y / BAKED_ALTITUDES;
    float r = sqrt(atmosphere.radius.x * atmosphere.radius.x + sight.line.excess);
    float mu = sight.line.along / r;
    float mu_sun = sight.sun_along / r;
    float place =
        pow(clamp(altitude_of(atmosphere.radius.x, sight.line.excess) / atmosphere.height, 1e-9, 1.0), 1.0 / 3.0) *
        float(BAKED_ALTITUDES - 1);
    float row = min(floor(place), float(BAKED_ALTITUDES - 2));
    float sun = unit_of_sun(mu_sun, LOWEST_BAKED_SUN) * float(BAKED_SUNS - 1) - first_baked_sun(suns);
    float zenith = unit_from_horizon(horizon_of(sight.line.excess), mu, sight.grounded);
    float azimuth = unit_of_azimuth(azimuth_cosine(mu, mu_sun, sight.nu));
    vec4 texel = mix(baked_texel(row, sun, zenith, azimuth, sight.grounded),
                     baked_texel(row + 1.0, sun, zenith, azimuth, sight.grounded),
                     (place * place * place - row * row * row) / (3.0 * row * (row + 1.0) + 1.0));
    vec3 peak = unpack_fourth_root(texel.aaaa) * peak_shape(sight) * weight.g / max(weight, 1e-9);
    return unpack_fourth_root(texel) * rayleigh_shape(sight.nu) + peak;
}

Airlight look_up_precomputed(Sight sight) {
    vec3 transmittance = transmittance_along(sight);
    vec3 weight = opacity_weight(transmittance, sight.grounded);
    return Airlight(sight.span > 0.0 ? weight * baked_source(sight, weight) : vec3(0), -log(max(transmittance, 1e-30)));
}

// The mean extinction over the first part of a ray, by Gauss's two points.
vec3 mean_extinction(Sight sight, float reach) {
    vec2 t = min(reach, sight.span) * vec2(0.2113249, 0.7886751);
    return 0.5 * (extinction_at(altitude_of(atmosphere.radius.x, excess_along(sight.line, t.x))) +
                  extinction_at(altitude_of(atmosphere.radius.x, excess_along(sight.line, t.y))));
}

// The air before a surface, taken to give off what the whole ray's does.
Airlight near_airlight(vec3 source, vec3 extinction, float reach) {
    vec3 depth = extinction * reach;
    return Airlight(source * depth * mean_transmittance(depth), depth);
}

// A whole ray's light, by whichever method the sky has.
Airlight airlight_of(Sight sight, StepRule rule, int max_order) {
    if (SKY == SKY_PRECOMPUTED) return look_up_precomputed(sight);
    return march(sight, rule, max_order);
}

#endif
