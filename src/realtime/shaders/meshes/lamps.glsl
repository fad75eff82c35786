// Point, spot and sphere lights. They cast no shadows. Reads `lamps`.
#ifndef AIRLIGHT_LAMPS
#define AIRLIGHT_LAMPS

#include "scenery_parameters.glsl"

// Within this distance a lamp is no brighter.
float core_of(Lamp lamp) { return max(lamp.radius, 1e-3); }

vec3 intensity_toward(Lamp lamp, vec3 direction) {
    float t = clamp((dot(direction, lamp.axis) - lamp.outer_cosine) / max(lamp.inner_cosine - lamp.outer_cosine, 1e-9),
                    0.0, 1.0);
    return lamp.intensity * t * t * (3.0 - 2.0 * t);
}

// Steps along part of a ray that span equal angles as seen from a lamp. They cancel its 1 / r², and leave step / miss.
struct EqualAngles {
    vec2 span;
    float start;  // from the ray's nearest point to the lamp
    float miss;
    float step;
};

EqualAngles equal_angles(Lamp lamp, vec3 from, vec3 direction, vec2 span, int steps) {
    float nearest = dot(lamp.position - from, direction);
    float miss = max(distance(lamp.position - from, nearest * direction), core_of(lamp));
    vec2 ends = span - nearest;
    return EqualAngles(span, ends.x, miss,
                       atan(miss * (ends.y - ends.x), miss * miss + ends.x * ends.y) / float(steps));
}

float distance_at_step(EqualAngles angles, float i) {
    float a = angles.step * i;
    float run = sin(a) * (angles.miss * angles.miss + angles.start * angles.start) /
                (angles.miss * cos(a) - angles.start * sin(a));
    return clamp(angles.span.x + run, angles.span.x, angles.span.y);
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
