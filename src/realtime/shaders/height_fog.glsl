// Exponential height fog in an upright cylinder. Its transmittance is exact. Light scatters in it once, from the sun
// and the lamps, and the distant sky light fills it evenly. Reads `scenery.fog`.
#ifndef AIRLIGHT_HEIGHT_FOG
#define AIRLIGHT_HEIGHT_FOG

#include "lamps.glsl"
#include "march.glsl"
#include "phase_by_channel.glsl"
#include "shadows.glsl"

// The part of a ray within the fog, along which the density is density × exp(−falloff (t − span.x)).
struct FogPath {
    vec2 span;
    float density;
    float falloff;
};

float fog_density(float z) { return exp((scenery.fog.base - z) / scenery.fog.scale_height); }

// Round fog's heights are over a parabola, which is the planet to within a metre for 200 km. Along a ray they are
// a + b t + c t². The path has the fog's true column, and the mean falloff between its ends.
FogPath round_fog_path(vec3 from, vec3 direction, vec2 span) {
    vec2 p = from.xy - scenery.fog.pole;
    float a = from.z + 0.5 * scenery.fog.curvature * dot(p, p);
    float b = direction.z + scenery.fog.curvature * dot(p, direction.xy);
    float c = max(0.5 * scenery.fog.curvature * dot(direction.xy, direction.xy), 1e-20);
    float discriminant = b * b - 4.0 * c * (a - scenery.fog.top);
    if (discriminant <= 0.0) return FogPath(vec2(0), 0.0, 0.0);
    float q = -0.5 * (b + (b < 0.0 ? -1.0 : 1.0) * sqrt(discriminant));
    vec2 roots = vec2(q / c, (a - scenery.fog.top) / q);
    span = vec2(max(span.x, min(roots.x, roots.y)), min(span.y, max(roots.x, roots.y)));
    float to_ground = b * b - 4.0 * c * (a - scenery.fog.bottom);
    if (b < 0.0 && to_ground > 0.0) span.y = min(span.y, 2.0 * (a - scenery.fog.bottom) / (sqrt(to_ground) - b));
    if (span.x >= span.y) return FogPath(vec2(0), 0.0, 0.0);

    const int PIECES = 8;
    float run = span.y - span.x;
    float column = 0.0;
    float before = a + span.x * (b + span.x * c);
    float first = before;
    for (int i = 1; i <= PIECES; ++i) {
        float t = span.x + run * float(i) / float(PIECES);
        float height = a + t * (b + t * c);
        float sag = c * run * run / float(6 * PIECES * PIECES);
        column += fog_density(min(height, before) - sag) *
                  mean_transmittance(vec3(abs(height - before) / scenery.fog.scale_height)).x;
        before = height;
    }
    float rise = (before - first) / scenery.fog.scale_height;
    return FogPath(span, column / float(PIECES) * exp(min(rise, 0.0)) / mean_transmittance(vec3(abs(rise))).x,
                   rise / run);
}

FogPath fog_path(vec3 from, vec3 direction, float ray_length) {
    vec2 p = from.xy - scenery.fog.axis;
    float level = length(direction.xy);
    vec2 heading = level > 1e-12 ? direction.xy / level : vec2(1, 0);
    float miss = p.x * heading.y - p.y * heading.x;
    float half_chord = sqrt(max(scenery.fog.radius * scenery.fog.radius - miss * miss, 0.0));
    bool is_round = scenery.fog.curvature > 0.0;
    vec2 span = vec2(0, ray_length);
    if (!is_round) span = interval_within(span, from.z, direction.z, scenery.fog.bottom, scenery.fog.top);
    span = interval_within(span, dot(p, heading), level, -half_chord, half_chord);
    if (span.x >= span.y || half_chord == 0.0) return FogPath(vec2(0), 0.0, 0.0);
    if (is_round) return round_fog_path(from, direction, span);
    return FogPath(span, fog_density(from.z + span.x * direction.z), direction.z / scenery.fog.scale_height);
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

// The sun's irradiance that the fog takes in, by steps that each hide an equal share of what lies behind.
vec3 sun_caught_by_fog(FogPath path, vec3 from, vec3 direction, bool shadowed, float jitter) {
    float sigma = max(dot(scenery.fog.extinction, vec3(1.0 / 3.0)), 1e-30);
    float whole = fog_column(path, path.span.y);
    float opacity = opacity_of(vec3(sigma * whole)).x;
    vec3 sum = vec3(0);
    vec3 hidden = vec3(0);
    for (int i = 0; i < scenery.fog_steps; ++i) {
        vec2 shares = opacity * (float(i) + vec2(jitter, 1)) / float(scenery.fog_steps);
        vec2 columns =
            mix(-log(max(1.0 - shares, 1e-30)), shares * (1.0 + 0.5 * shares), lessThan(shares, vec2(0.003))) / sigma;
        vec3 position = from + direction * fog_distance(path, columns.x);
        vec3 hidden_next = opacity_of(scenery.fog.extinction * (i + 1 == scenery.fog_steps ? whole : columns.y));
        sum += max(hidden_next - hidden, 0.0) * fog_transmittance(position, camera.sun_direction, FAR) *
               (shadowed ? sun_reaches_air(position) : 1.0);
        hidden = hidden_next;
    }
    return sum;
}

// ∫ σt T p T I / r² dt, by steps of equal angle as seen from the lamp, which cancel the 1 / r².
vec3 lamp_caught_by_fog(Lamp lamp, FogPath path, vec3 from, vec3 direction, float jitter) {
    float nearest = dot(lamp.position - from, direction);
    float miss = max(distance(lamp.position - from, nearest * direction), core_of(lamp));
    vec2 ends = path.span - nearest;
    float angle = atan(miss * (ends.y - ends.x), miss * miss + ends.x * ends.y);
    vec3 sum = vec3(0);
    for (int i = 0; i < scenery.lamp_steps; ++i) {
        float a = angle * (float(i) + (lamp.outer_cosine < -1.0 ? 0.5 : jitter)) / float(scenery.lamp_steps);
        float run = sin(a) * (miss * miss + ends.x * ends.x) / (miss * cos(a) - ends.x * sin(a));
        float t = clamp(path.span.x + run, path.span.x, path.span.y);
        vec3 position = from + t * direction;
        float r = max(distance(lamp.position, position), 1e-9);
        vec3 to_lamp = (lamp.position - position) / r;
        sum += path.density * exp(-path.falloff * (t - path.span.x) - scenery.fog.extinction * fog_column(path, t)) *
               phase_by_channel(scenery.fog.phase, clamp(dot(direction, to_lamp), -1.0, 1.0)) *
               intensity_toward(lamp, -to_lamp) * fog_transmittance(position, to_lamp, r - lamp.radius);
    }
    return sum * scenery.fog.extinction * (lamp.volumetric_scale * angle / (miss * float(scenery.lamp_steps)));
}

// The mean radiance about the fog, under a clear sky.
vec3 ambient_in_fog() {
    if (SKY >= SKY_DOME) return sky_light[0].rgb * inversesqrt(4.0 * PI);
    return lighting.max_order > 1 ? distant_light.rgb : 0.5 * lighting.environment;
}

// `sunlight` is the sun's irradiance above the fog.
Airlight fog_along(vec3 from, vec3 direction, float ray_length, vec3 sunlight, vec3 ambient, bool shadowed,
                   float jitter) {
    FogPath path = fog_path(from, direction, ray_length);
    vec3 depth = scenery.fog.extinction * fog_column(path, path.span.y);
    if (path.density == 0.0 || lighting.max_order == 0) return Airlight(vec3(0), depth);

    vec3 caught = ambient * opacity_of(depth) +
                  sunlight * lighting.sun_in_air *
                      phase_by_channel(scenery.fog.phase, clamp(dot(direction, camera.sun_direction), -1.0, 1.0)) *
                      sun_caught_by_fog(path, from, direction, shadowed, shadowed ? jitter : 0.5);
    for (int i = 0; i < scenery.lamp_count; ++i) caught += lamp_caught_by_fog(lamps[i], path, from, direction, jitter);
    return Airlight(scenery.fog.albedo * caught, depth);
}

#endif
