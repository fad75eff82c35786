// The sun's disc, and how the planet hides it. Reads `lighting`.
#ifndef AIRLIGHT_SUN
#define AIRLIGHT_SUN

#include "transmittance.glsl"

float sine_of(float cosine) { return sqrt(max((1.0 - cosine) * (1.0 + cosine), 0.0)); }

// The sun's centre above the horizon of a point: the sine of that angle, held at ±1 beyond a right angle.
// `sun_along` is the point's r μ toward the sun.
float sun_clearance(float excess, float sun_along) {
    float radius = atmosphere.radius.x;
    float r = sqrt(radius * radius + excess);
    vec2 sun = vec2(sun_along / r, sine_of(sun_along / r));
    vec2 horizon = vec2(-sqrt(excess), radius) / r;
    float sine = sun.x * horizon.y - sun.y * horizon.x;
    return dot(sun, horizon) > 0.0 ? sine : sign(sine);
}

// The share of a disc that shows when its centre is x radii above a straight edge.
float share_of_disc(float x) {
    x = clamp(x, -1.0, 1.0);
    return max(0.5 + (asin(x) + x * sine_of(x)) / PI, 0.0);
}

// The air's transmittance to the part of the disc that shows, by two points. Near the horizon it changes severalfold
// across the disc, so the centre's would be too dark. `clearance` is the centre's.
vec3 air_transmittance_to_disc(float excess, float sun_along, float clearance) {
    float r = sqrt(atmosphere.radius.x * atmosphere.radius.x + excess);
    vec2 offsets =
        mix(vec2(clamp(-clearance, -lighting.sun_sine, lighting.sun_sine)), vec2(lighting.sun_sine), vec2(0.25, 0.75));
    vec2 alongs = sun_along + r * sine_of(sun_along / r) * offsets;
    return 0.5 * (air_transmittance_to_top(excess, alongs.x) + air_transmittance_to_top(excess, alongs.y));
}

// The sun's irradiance on level ground. While it sets, the cosine is the mean over its disc of those that are positive.
vec3 sunlight_on_ground(float mu_sun) {
    float size = lighting.sun_sine * sine_of(mu_sun);
    float cosine = max(mu_sun, 0.0);
    if (abs(mu_sun) < size) {
        float x = mu_sun / size;
        cosine = max(size * (x * (0.5 + asin(x) / PI) + sine_of(x) * (2.0 + x * x) / (3.0 * PI)), 0.0);
    }
    return lighting.sun * transmittance_to_top(0.0, atmosphere.radius.x * max(mu_sun, 0.0)) * cosine;
}

// The radiance of the disc, before the air dims it: its irradiance over π sin²α. The rim is blurred over `blur`
// radians, which keeps the total the same however few samples fall on it.
vec3 sun_disc(vec3 direction, vec3 sun_direction, float blur) {
    if (lighting.sun_sine == 0.0 || dot(direction, sun_direction) <= 0.0) return vec3(0);
    float size = max(lighting.sun_sine, blur);
    float offset = length(cross(direction, sun_direction));
    float covered = clamp((size - offset) / max(blur, 1e-12) + 0.5, 0.0, 1.0);
    float darkening = lighting.limb_darkening;
    float brightness = (1.0 - darkening * (1.0 - sine_of(min(offset / size, 1.0)))) / (1.0 - darkening / 3.0);
    return lighting.sun * (covered * brightness / (PI * (size * size + blur * blur / 12.0)));
}

#endif
