// Rays about a sphere whose top is at the origin. Lengths are in km.
//
// A point's height is held as its excess r² − R², which keeps the digits that r would lose. Along a ray it is
// excess + t (2 along + t).
#ifndef AIRLIGHT_PLANET
#define AIRLIGHT_PLANET

#include "float_float.glsl"

struct Line {
    float excess;  // at the ray's start
    float along;   // r μ there: negative while the ray descends
    float lowest;  // the excess where the whole line is nearest to the centre
};

float excess_of(float radius, float altitude) { return altitude * (2.0 * radius + altitude); }

float altitude_of(float radius, float excess) { return excess / (radius + sqrt(max(radius * radius + excess, 0.0))); }

// From an altitude, with the zenith cosine μ.
Line line_from(float radius, float altitude, float mu) {
    float excess = excess_of(radius, altitude);
    float along = (radius + altitude) * mu;
    return Line(excess, along, excess - along * along);
}

// From any point, in a direction of any length. A start below the ground counts as on it.
Line line_through(vec2 radius, WideVector origin, WideVector direction) {
    vec2 excess = wide_add(wide_dot(origin, origin), wide_multiply(2.0 * radius, component(origin, 2)));
    if (excess.x < 0.0) excess = vec2(0);
    vec2 along = wide_add(wide_dot(origin, direction), wide_multiply(radius, component(direction, 2)));
    vec2 length_squared = wide_dot(direction, direction);
    vec2 lowest = wide_add(wide_multiply(excess, length_squared), -wide_multiply(along, along));
    return Line(excess.x, along.x / sqrt(length_squared.x), lowest.x / length_squared.x);
}

bool hits_ground(Line line) { return line.along < 0.0 && line.lowest < 0.0; }

// The near root, in the form that has no cancellation.
float distance_to_ground(Line line) { return line.excess / max(sqrt(max(-line.lowest, 0.0)) - line.along, 1e-30); }

// The far root, for the sphere of a greater excess.
float distance_out_to(Line line, float excess) {
    float root = sqrt(max(excess - line.lowest, 0.0));
    return max(line.along > 0.0 ? (excess - line.excess) / (root + line.along) : root - line.along, 0.0);
}

// Where a ray is inside the sphere of an excess.
vec2 span_within(Line line, float excess) {
    if (line.excess < excess) return vec2(0, distance_out_to(line, excess));
    if (line.along >= 0.0 || line.lowest >= excess) return vec2(0);
    return vec2((line.excess - excess) / (sqrt(excess - line.lowest) - line.along), distance_out_to(line, excess));
}

float excess_along(Line line, float t) { return max(line.excess + t * (2.0 * line.along + t), 0.0); }

#endif
