// Point, spot and sphere lights. They cast no shadows. Reads `lamps`.
#ifndef AIRLIGHT_LAMPS
#define AIRLIGHT_LAMPS

#include "scenery_parameters.glsl"

// Within this distance a lamp is no brighter.
float core_of(Lamp lamp) { return max(lamp.radius, 1e-3); }

// A cosine near 1 would have too few digits for a narrow beam.
vec3 intensity_toward(Lamp lamp, vec3 direction) {
    float haversine = 0.25 * dot(direction - lamp.axis, direction - lamp.axis);
    float t =
        clamp((lamp.outer_haversine - haversine) / max(lamp.outer_haversine - lamp.inner_haversine, 1e-30), 0.0, 1.0);
    return lamp.intensity * t * t * (3.0 - 2.0 * t);
}

// The stretch of a ray within a spot's cone, from its nearest point to the lamp, which is `outward` from there. The
// lamp sees the ray as half of a great circle, and the cone cuts one arc from that, by the haversine formula.
vec2 within_beam(Lamp lamp, vec3 outward, vec3 direction) {
    if (lamp.outer_haversine > 0.5) return vec2(-FAR, FAR);
    float miss = max(length(outward), 1e-9);
    vec2 axis = vec2(dot(lamp.axis, outward) / miss, dot(lamp.axis, direction));
    float aside = dot(lamp.axis, cross(outward, direction)) / miss;
    float arc =
        clamp((lamp.outer_haversine - 0.5 * aside * aside / (1.0 + length(axis))) / max(length(axis), 1e-9), 0.0, 0.5);
    vec2 across = 2.0 * sqrt(arc * (1.0 - arc)) * vec2(-axis.y, axis.x);
    vec2 first = (1.0 - 2.0 * arc) * axis - across;
    vec2 last = (1.0 - 2.0 * arc) * axis + across;
    if (max(first.x, last.x) <= 0.0) return vec2(0);
    return vec2(first.x > 0.0 ? miss * first.y / first.x : -FAR, last.x > 0.0 ? miss * last.y / last.x : FAR);
}

// The part of a ray that a lamp lights. Steps in the angle through which the lamp sees it turn cancel the 1 / r².
struct LitAngles {
    vec2 span;
    float start;  // from the ray's nearest point to the lamp
    float miss;
    float core;
    float angle;  // 0 if no part is lit
};

LitAngles lit_angles(Lamp lamp, vec3 from, vec3 direction, vec2 span) {
    float nearest = dot(lamp.position - from, direction);
    vec3 outward = from - lamp.position + nearest * direction;
    vec2 beam = within_beam(lamp, outward, direction);
    vec2 ends = vec2(max(span.x - nearest, beam.x), min(span.y - nearest, beam.y));
    float miss = max(length(outward), core_of(lamp));
    return LitAngles(clamp(nearest + ends, span.x, span.y), ends.x, length(outward), core_of(lamp),
                     ends.x < ends.y ? atan(miss * (ends.y - ends.x), miss * miss + ends.x * ends.y) : 0.0);
}

// The distance to a step's middle, and its ∫ dt / r². Steps are shortest at the start, where light scatters forward and
// is least dimmed.
vec2 lit_step(LitAngles angles, int i, int count) {
    vec2 roots = vec2(i, i + 1) / float(count);
    vec2 ends = angles.angle * roots * sqrt(roots);
    float a = 0.5 * (ends.x + ends.y);
    float miss = max(angles.miss, angles.core);
    float run = sin(a) * (miss * miss + angles.start * angles.start) / (miss * cos(a) - angles.start * sin(a));
    float t = clamp(angles.span.x + run, angles.span.x, angles.span.y);
    float past = min(abs(angles.start + t - angles.span.x), 1e9);
    return vec2(t, (ends.y - ends.x) / miss * (miss * miss + past * past) /
                       max(angles.miss * angles.miss + past * past, angles.core * angles.core));
}

// The radiance of the nearest sphere on a ray, if it is nearer than `ray_length`, which then becomes its distance.
// One that would fall between samples `blur` radians apart is made larger and dimmer.
bool meet_sphere(vec3 from, vec3 direction, float blur, inout float ray_length, inout vec3 radiance) {
    bool met = false;
    for (int i = 0; i < scenery.lamp_count; ++i) {
        vec3 offset = lamps[i].position - from;
        float nearest = dot(offset, direction);
        float radius = max(lamps[i].radius, 2.0 * blur * nearest);
        float miss = distance(offset, nearest * direction);
        float t = nearest - sqrt(max(radius * radius - miss * miss, 0.0));
        if (lamps[i].radius == 0.0 || miss >= radius || t <= 0.0 || t >= ray_length) continue;
        met = true;
        ray_length = t;
        radiance = lamps[i].intensity / (PI * radius * radius);
    }
    return met;
}

// Whether a sphere's rim passes within an angle, and a further distance, of a ray.
bool near_sphere_rim(vec3 from, vec3 direction, float angle, float spread) {
    bool near = false;
    for (int i = 0; i < scenery.lamp_count; ++i) {
        vec3 offset = lamps[i].position - from;
        float nearest = dot(offset, direction);
        float gap = abs(distance(offset, nearest * direction) - lamps[i].radius);
        near = near || (lamps[i].radius > 0.0 && nearest > 0.0 && gap < angle * nearest + spread);
    }
    return near;
}

#endif
