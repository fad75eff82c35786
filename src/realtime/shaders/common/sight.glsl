// A line of sight: a ray through the atmosphere, reduced to what the light along it depends on.
#ifndef AIRLIGHT_SIGHT
#define AIRLIGHT_SIGHT

#include "sun.glsl"

struct Sight {
    Line line;
    float sun_along;  // r μ toward the sun at the start. It grows by ν for each km
    float nu;         // the cosine between the ray and the sun
    float skipped;    // the empty space between the true start and this one
    float span;       // from here to the ground or the top
    bool grounded;
};

// Moves the start of a ray from space up to the air, and finds its end.
Sight make_sight(Line line, float sun_along, float nu, bool grounded) {
    float skipped = 0.0;
    if (line.excess > atmosphere.top) {
        if (line.along >= 0.0 || line.lowest >= atmosphere.top) return Sight(line, sun_along, nu, 0.0, 0.0, false);
        float along = -sqrt(atmosphere.top - line.lowest);
        skipped = (line.excess - atmosphere.top) / (-along - line.along);
        line = Line(atmosphere.top, along, line.lowest);
    }
    float span = grounded ? distance_to_ground(line) : distance_out_to(line, atmosphere.top);
    return Sight(line, sun_along + skipped * nu, nu, skipped, span, grounded);
}

// The sun's azimuth is 0, and the ray's has the given cosine.
Sight sight_from(Viewer viewer, float mu, float cos_azimuth, bool grounded) {
    float radius = atmosphere.radius.x;
    float nu = clamp(mu * viewer.mu_sun + sine_of(mu) * sine_of(viewer.mu_sun) * cos_azimuth, -1.0, 1.0);
    return make_sight(line_from(radius, viewer.altitude, mu), (radius + viewer.altitude) * viewer.mu_sun, nu, grounded);
}

Sight sight_from(Viewer viewer, float mu, float cos_azimuth) {
    return sight_from(viewer, mu, cos_azimuth, hits_ground(line_from(atmosphere.radius.x, viewer.altitude, mu)));
}

Sight sight_through(WideVector origin, WideVector direction, vec3 sun_direction) {
    Line line = line_through(atmosphere.radius, origin, direction);
    float sun_along = dot(origin.high + vec3(0, 0, atmosphere.radius.x), sun_direction);
    return make_sight(line, sun_along, clamp(dot(normalize(direction.high), sun_direction), -1.0, 1.0),
                      hits_ground(line));
}

float mu_sun_at_end(Sight sight) {
    return clamp((sight.sun_along + sight.span * sight.nu) / atmosphere.radius.x, -1.0, 1.0);
}

// The i-th of `count` points that cover the unit interval evenly, with the cosine of an azimuth that turns by the
// golden angle. With the first as the zenith cosine, they are directions of equal solid angle.
vec2 spiral_point(int i, int count) {
    return vec2((float(i) + 0.5) / float(count), cos(2.0 * PI * fract((float(i) + 0.5) * 0.381966011)));
}

#endif
