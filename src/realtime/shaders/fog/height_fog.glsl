// Exponential height fog in an upright cylinder. Its transmittance is exact. Light scatters in it once, from the sun
// and the lamps. The distant sky light fills it evenly, or light probes give its diffuse light. Reads `scenery.fog`.
#ifndef AIRLIGHT_HEIGHT_FOG
#define AIRLIGHT_HEIGHT_FOG

#include "lamps.glsl"
#include "light_probes.glsl"
#include "march.glsl"
#include "phase_by_channel.glsl"
#include "shadows.glsl"

// The part of a ray within the fog, along which the density is density × exp(−falloff (t − span.x)).
struct FogPath {
    vec2 span;
    float density;
    float falloff;
};

const FogPath NO_FOG = FogPath(vec2(0), 0.0, 0.0);

float fog_density(float height) { return exp((scenery.fog.base - height) / scenery.fog.scale_height); }

// The height over the sphere of a point whose r² − R² over 2R is `raised`.
float height_in_round_fog(float raised) {
    return 2.0 * raised / (1.0 + sqrt(max(1.0 + 2.0 * scenery.fog.curvature * raised, 0.0)));
}

// Along a ray, r² − R² over 2R is a + b t + c t². Here t is counted from where the ray enters the cylinder, which keeps
// its digits from orbit. The path has the fog's true column, and the mean falloff between its ends.
FogPath round_fog_path(vec3 entry, vec3 direction, vec2 within) {
    float c = 0.5 * scenery.fog.curvature;
    float a = entry.z + c * dot(entry, entry);
    float b = direction.z + 2.0 * c * dot(entry, direction);
    float over_top = a - scenery.fog.top * (1.0 + c * scenery.fog.top);
    float discriminant = b * b - 4.0 * c * over_top;
    if (discriminant <= 0.0) return NO_FOG;
    float q = -0.5 * (b + (b < 0.0 ? -1.0 : 1.0) * sqrt(discriminant));
    vec2 roots = vec2(q / c, over_top / q);
    vec2 span = vec2(max(min(roots.x, roots.y), 0.0), min(max(roots.x, roots.y), within.y - within.x));
    float over_ground = a + 1e-4 * min(scenery.fog.scale_height, scenery.fog.top);  // a margin for rounding
    float to_ground = b * b - 4.0 * c * over_ground;
    if (b < 0.0 && to_ground > 0.0) span.y = min(span.y, 2.0 * over_ground / (sqrt(to_ground) - b));
    if (span.x >= span.y) return NO_FOG;

    const int PIECES = 8;
    float run = span.y - span.x;
    float column = 0.0;
    float before = height_in_round_fog(a + span.x * (b + span.x * c));
    float first = before;
    for (int i = 1; i <= PIECES; ++i) {
        float t = span.x + run * float(i) / float(PIECES);
        float height = height_in_round_fog(a + t * (b + t * c));
        float sag = c * (1.0 - direction.z * direction.z) * run * run / float(6 * PIECES * PIECES);
        column += fog_density(min(height, before) - sag) *
                  mean_transmittance(vec3(abs(height - before) / scenery.fog.scale_height)).x;
        before = height;
    }
    float rise = (before - first) / scenery.fog.scale_height;
    return FogPath(within.x + span,
                   column / float(PIECES) * exp(min(rise, 0.0)) / mean_transmittance(vec3(abs(rise))).x, rise / run);
}

FogPath fog_path(vec3 from, vec3 direction, float ray_length) {
    vec3 p = in_fog_cylinder(from);
    vec3 d = scenery.fog.to_cylinder * direction;
    float level = length(d.xy);
    vec2 heading = level > 1e-12 ? d.xy / level : vec2(1, 0);
    float miss = p.x * heading.y - p.y * heading.x;
    float half_chord = sqrt(max(scenery.fog.radius * scenery.fog.radius - miss * miss, 0.0));
    vec2 span = interval_within(vec2(0, ray_length), p.z, d.z, scenery.fog.bottom, scenery.fog.top);
    span = interval_within(span, dot(p.xy, heading), level, -half_chord, half_chord);
    if (span.x >= span.y || half_chord == 0.0) return NO_FOG;
    if (scenery.fog.curvature > 0.0) return round_fog_path(p + span.x * d, d, span);
    return FogPath(span, fog_density(p.z + span.x * d.z), d.z / scenery.fog.scale_height);
}

// ∫ density from the path's start to t. The series serves level rays.
float fog_column(FogPath path, float t) {
    float run = t - path.span.x;
    float x = path.falloff * run;
    return path.density * run * (abs(x) < 0.1 ? mean_transmittance(vec3(x)).x : (1.0 - exp(-x)) / x);
}

// The t at which that reaches a value.
float fog_distance(FogPath path, float column) {
    float run = column / path.density;
    float x = path.falloff * run;
    return min(path.span.x + run * (abs(x) < 0.01 ? 1.0 + x * (0.5 + x / 3.0) : -log(max(1.0 - x, 1e-30)) / x),
               path.span.y);
}

vec3 fog_transmittance(vec3 from, vec3 direction, float ray_length) {
    FogPath path = fog_path(from, direction, ray_length);
    return exp(-scenery.fog.extinction * fog_column(path, path.span.y));
}

vec3 opacity_of(vec3 depth) { return depth * mean_transmittance(depth); }

// One of some steps that each hide an equal share of what lies behind. `jitter` places its point within it.
struct FogStep {
    float distance;
    vec3 opacity;
};

FogStep fog_step(FogPath path, int i, int count, float jitter) {
    float sigma = max(dot(scenery.fog.extinction, vec3(1.0 / 3.0)), 1e-30);
    float whole = fog_column(path, path.span.y);
    vec3 shares = opacity_of(vec3(sigma * whole)).x * (float(i) + vec3(0, jitter, 1)) / float(count);
    vec3 columns =
        mix(-log(max(1.0 - shares, 1e-30)), shares * (1.0 + 0.5 * shares), lessThan(shares, vec3(0.003))) / sigma;
    return FogStep(fog_distance(path, columns.y),
                   max(opacity_of(scenery.fog.extinction * (i + 1 == count ? whole : columns.z)) -
                           opacity_of(scenery.fog.extinction * columns.x),
                       0.0));
}

// The share of the sun's irradiance that the fog takes in.
vec3 sun_caught_by_fog(FogPath path, vec3 from, vec3 direction, bool shadowed, int steps, float jitter) {
    vec3 sum = vec3(0);
    for (int i = 0; i < steps; ++i) {
        FogStep part = fog_step(path, i, steps, jitter);
        vec3 position = from + direction * part.distance;
        sum += part.opacity * fog_transmittance(position, camera.sun_direction, FAR) *
               (shadowed ? sun_reaches_air(position) : 1.0);
    }
    return sum;
}

// ∫ σt T p T I / r² dt.
vec3 lamp_caught_by_fog(Lamp lamp, FogPath path, vec3 from, vec3 direction, int steps) {
    LitAngles angles = lit_angles(lamp, from, direction, path.span);
    vec3 sum = vec3(0);
    for (int i = 0; i < steps && angles.angle > 0.0; ++i) {
        vec2 step = lit_step(angles, i, steps);
        float t = step.x;
        vec3 position = from + t * direction;
        float r = max(distance(lamp.position, position), 1e-9);
        vec3 to_lamp = (lamp.position - position) / r;
        sum += step.y * path.density *
               exp(-path.falloff * (t - path.span.x) - scenery.fog.extinction * fog_column(path, t)) *
               phase_by_channel(scenery.fog.phase, clamp(dot(direction, to_lamp), -1.0, 1.0)) *
               intensity_toward(lamp, -to_lamp) * fog_transmittance(position, to_lamp, r - lamp.radius);
    }
    return sum * scenery.fog.extinction * lamp.volumetric_scale;
}

// The mean radiance about the fog, under a clear sky.
vec3 ambient_in_fog() {
    if (SKY >= SKY_DOME) return sky_light[0].rgb * inversesqrt(4.0 * PI);
    return lighting.max_order > 1 ? distant_light.rgb : 0.5 * lighting.environment;
}

// The diffuse light that the fog on a path takes in, from the light probes.
vec3 probe_light_caught_by_fog(FogPath path, vec3 from, vec3 direction, float jitter) {
    const int STEPS = 4;
    vec2 bin = bin_of_direction(direction);
    vec3 sum = vec3(0);
    for (int i = 0; i < STEPS; ++i) {
        FogStep part = fog_step(path, i, STEPS, jitter);
        sum += part.opacity * probe_light(PROBE_FOG, probe_place(from + part.distance * direction), bin).rgb;
    }
    return sum;
}

// `sunlight` is the sun's irradiance above the fog, and `diffuse` is the diffuse light that the fog takes in.
Airlight fog_along(FogPath path, vec3 from, vec3 direction, vec3 sunlight, vec3 diffuse, bool shadowed, float jitter) {
    vec3 depth = scenery.fog.extinction * fog_column(path, path.span.y);
    if (path.density == 0.0 || lighting.max_order == 0) return Airlight(vec3(0), depth);

    vec3 caught =
        diffuse + sunlight * lighting.sun_in_air *
                      phase_by_channel(scenery.fog.phase, clamp(dot(direction, camera.sun_direction), -1.0, 1.0)) *
                      sun_caught_by_fog(path, from, direction, shadowed, scenery.fog_steps, shadowed ? jitter : 0.5);
    for (int i = 0; i < scenery.lamp_count; ++i)
        caught += lamp_caught_by_fog(lamps[i], path, from, direction, scenery.lamp_steps);
    return Airlight(scenery.fog.albedo * caught, depth);
}

#endif
