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

// The part of a ray that a lamp lights, by the angle through which the lamp sees it turn from the start of `span`.
// Steps in that angle cancel the lamp's 1 / r², and leave 1 / miss.
struct LitAngles {
    vec2 span;
    float start;  // from the ray's nearest point to the lamp
    float miss;
    vec2 lit;  // empty if x ≥ y
};

// The lamp sees a ray as part of a great circle, and a spot's cone cuts one arc from that, by the haversine formula.
LitAngles lit_angles(Lamp lamp, vec3 from, vec3 direction, vec2 span) {
    float nearest = dot(lamp.position - from, direction);
    vec3 outward = from - lamp.position + nearest * direction;
    float miss = max(length(outward), core_of(lamp));
    vec2 ends = span - nearest;
    LitAngles angles =
        LitAngles(span, ends.x, miss, vec2(0, atan(miss * (ends.y - ends.x), miss * miss + ends.x * ends.y)));
    if (lamp.outer_haversine > 0.5 || length(outward) < miss) return angles;

    vec2 axis = vec2(dot(lamp.axis, outward) / miss, dot(lamp.axis, direction));
    float aside = dot(lamp.axis, cross(outward, direction)) / miss;
    float room = (lamp.outer_haversine - 0.5 * aside * aside / (1.0 + length(axis))) / max(length(axis), 1e-9);
    float half_arc = 2.0 * asin(sqrt(clamp(room, 0.0, 1.0)));
    float middle = atan(miss * axis.y - ends.x * axis.x, miss * axis.x + ends.x * axis.y + 1e-30);
    if (middle < -0.5 * PI) middle += 2.0 * PI;
    angles.lit = vec2(max(middle - half_arc, 0.0), min(middle + half_arc, angles.lit.y));
    return angles;
}

// The distance to a step's middle, and its weight. Steps are shortest at the start, where light scatters forward and is
// least dimmed.
vec2 lit_step(LitAngles angles, int i, int count) {
    vec2 roots = vec2(i, i + 1) / float(count);
    vec2 ends = angles.lit.x + (angles.lit.y - angles.lit.x) * roots * sqrt(roots);
    float a = 0.5 * (ends.x + ends.y);
    float run = sin(a) * (angles.miss * angles.miss + angles.start * angles.start) /
                (angles.miss * cos(a) - angles.start * sin(a));
    return vec2(clamp(angles.span.x + run, angles.span.x, angles.span.y), (ends.y - ends.x) / angles.miss);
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
