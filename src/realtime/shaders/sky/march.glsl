// Light gathered along a ray. Reads `multiple_scattering_table` and `ground_light_table`.
#ifndef AIRLIGHT_MARCH
#define AIRLIGHT_MARCH

#include "directional_light.glsl"

// What the air does to a ray: the radiance from behind becomes radiance + behind exp(−depth).
struct Airlight {
    vec3 radiance;
    vec3 depth;
};

const Airlight NO_AIRLIGHT = Airlight(vec3(0), vec3(0));

vec3 seen_through(Airlight air, vec3 behind) { return air.radiance + behind * exp(-air.depth); }

Airlight blend(Airlight a, Airlight b, float share) {
    return Airlight(mix(a.radiance, b.radiance, share), mix(a.depth, b.depth, share));
}

// Each constituent's phase function toward the sun, which is the same all along a ray.
float sun_phases[CONSTITUENT_COUNT];

void aim_at_sun(float nu) {
    for (int i = 0; i < CONSTITUENT_COUNT; ++i) sun_phases[i] = phase_at(atmosphere.constituents[i].phase, nu);
}

// The air in the middle of a step.
struct AirSample {
    float altitude;
    float mu_sun;
    vec3 scattering;
    vec3 absorption;
    vec3 phased;    // Σ σs p, by `sun_phases`
    vec3 sunlight;  // irradiance
};

// The mean share of sunlight over a step. Within a layer its optical depth changes evenly along the step, and the mean
// is then exact, as the step's own transmittance weights it. Outside, it changes only at a shadow's edge.
vec3 sun_past_layers(Sight sight, float from, float to, AirSample air) {
    vec3 first = depth_of_layers(excess_along(sight.line, from), sight.sun_along + from * sight.nu);
    vec3 last = depth_of_layers(excess_along(sight.line, to), sight.sun_along + to * sight.nu);
    if (!is_in_layer(air.altitude)) return 0.5 * (exp(-first) + exp(-last));
    vec3 own = (air.scattering + air.absorption) * (to - from);
    return exp(-min(first, last + own)) * mean_transmittance(abs(last + own - first)) / mean_transmittance(own);
}

// The step must not cross the edge of a layer.
AirSample sample_step(Sight sight, float from, float to) {
    float radius = atmosphere.radius.x;
    float middle = 0.5 * (from + to);
    float excess = excess_along(sight.line, middle);
    float sun_along = sight.sun_along + middle * sight.nu;
    float altitude = altitude_of(radius, excess);
    AirSample air = AirSample(altitude, sun_along / (radius + altitude), vec3(0), vec3(0), vec3(0), vec3(0));
    if (altitude > atmosphere.height) return air;

    for (int i = 0; i < CONSTITUENT_COUNT; ++i) {
        Constituent one = atmosphere.constituents[i];
        float density = density_at(one.density, altitude);
        air.scattering += one.scattering * density;
        air.absorption += one.absorption * density;
        air.phased += one.scattering * (density * sun_phases[i]);
    }

    // The planet's shadow is spread over the step that it cuts, or steps would switch on one by one as the sun moves.
    float first = sun_clearance(excess_along(sight.line, from), sight.sun_along + from * sight.nu);
    float last = sun_clearance(excess_along(sight.line, to), sight.sun_along + to * sight.nu);
    float visible = share_of_disc((first + last) / (2.0 * lighting.sun_sine + abs(last - first) + 1e-9));
    air.sunlight = lighting.sun * (visible * lighting.sun_in_air) *
                   (DIRECTIONAL_SUNS > 0 ? air_transmittance_to_disc(excess, sun_along, 0.5 * (first + last))
                                         : air_transmittance_to_top(excess, sun_along));
    if (LAYER_COUNT > 0) air.sunlight *= sun_past_layers(sight, from, to, air);
    return air;
}

// Where a place in the unit square of each table of diffuse light lies.
Viewer diffuse_light_viewer(vec2 unit) { return Viewer(unit.y * atmosphere.height, 2.0 * unit.x - 1.0); }
Viewer ground_light_viewer(float unit) { return Viewer(0.0, 2.0 * unit - 1.0); }

// The mean radiance of all but direct sunlight, which is taken to be the same from every direction.
vec3 diffuse_light(float altitude, float mu_sun) {
    vec2 unit = vec2(0.5 + 0.5 * mu_sun, altitude / atmosphere.height);
    vec2 uv = uv_of_unit(unit, textureSize(multiple_scattering_table, 0));
    vec4 texel = textureLod(multiple_scattering_table, uv, 0.0);
    return lighting.linear_diffuse == 1 ? unpack_linear(texel) : unpack_fourth_root(texel);
}

// About a distance along a sight, with a variance.
vec3 directional_light_along(Sight sight, vec2 t) {
    float excess = excess_along(sight.line, t.x);
    float r = sqrt(atmosphere.radius.x * atmosphere.radius.x + excess);
    float mu = (sight.line.along + t.x) / r;
    return directional_light(excess, mu * mu * t.y, mu, (sight.sun_along + t.x * sight.nu) / r, sight.nu);
}

vec4 pack_diffuse_light(vec3 radiance) {
    return lighting.linear_diffuse == 1 ? pack_linear(radiance) : pack_fourth_root(radiance);
}

// Adds one step. Its source and extinction are taken as constant, and the integral over it is then exact.
// Returns what it adds, as direct sunlight and the rest, and then what a diffuse radiance of 1 would add.
mat3 add_step(inout Airlight sum, Sight sight, float from, float to, int max_order) {
    mat3 light = mat3(0);
    do {
        float cut = cut_at_layers(sight.line, from, to);
        AirSample air = sample_step(sight, from, cut);
        vec3 depth = (air.scattering + air.absorption) * (cut - from);
        vec3 weight = exp(-sum.depth) * (cut - from) * mean_transmittance(depth);
        if (max_order >= 1) light[0] += weight * air.phased * air.sunlight;
        if (max_order >= min(lighting.max_order, 2)) {
            weight *= air.scattering * lighting.multiple_scattering_factor;
            light[1] += weight * (DIRECTIONAL_SUNS > 0 ? directional_light_along(sight, centroid_of(from, cut, depth))
                                                       : diffuse_light(air.altitude, air.mu_sun));
            light[2] += weight;
        }
        sum.depth += depth;
        from = cut;
    } while (LAYER_COUNT > 0 && from < to);
    sum.radiance += light[0] + light[1];
    return light;
}

Airlight march(Sight sight, StepRule rule, int max_order) {
    Airlight sum = NO_AIRLIGHT;
    aim_at_sun(sight.nu);
    Steps steps = plan_steps(sight.line, sight.span, step_count(rule, sight.span));
    float from = 0.0;
    for (float i = 0.0; i < steps.count && sight.span > 0.0; ++i) {
        float to = max(end_of_step(steps, i + 1.0), from);
        add_step(sum, sight, from, to, max_order);
        from = to;
    }
    return sum;
}

// The irradiance that the sky gives level ground.
vec3 skylight_on_ground(float mu_sun) {
    vec2 uv = uv_of_unit(vec2(0.5 + 0.5 * mu_sun, 0), textureSize(ground_light_table, 0));
    return unpack_fourth_root(textureLod(ground_light_table, uv, 0.0));
}

// The radiance at the end of a ray, but for the sun's disc.
vec3 background(Sight sight) {
    if (!sight.grounded) return lighting.environment;
    if (lighting.max_order == 0) return vec3(0);
    float mu_sun = mu_sun_at_end(sight);
    return lighting.ground_albedo / PI * (sunlight_on_ground(mu_sun) + skylight_on_ground(mu_sun));
}

#endif
