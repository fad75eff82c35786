// A sky of several passes, after Hillaire (2020). tables.toml lists the passes, and each is the function of its name.
// To see what `airlight diagnose` makes of a fault, define one of these in realtime.shader.defines:
// NO_MULTIPLE_SCATTERING, NO_GROUND, NO_SUN_DISC or PHASE_SCALE=12.57.

#include "atmosphere.glsl"

#ifndef PHASE_SCALE
#define PHASE_SCALE 1.0
#endif

// Across each table runs the sun's zenith cosine, crowded toward the horizon. Up it runs the distance to the horizon.
Ray point_at(vec2 uv) {
    Ray at = Ray(TOP_EXCESS * uv.y * uv.y, 0.0, 0.0, 0.0);
    float side = 2.0 * uv.x - 1.0;
    float horizon = -sqrt(at.excess);
    at.sun_along = horizon + side * side * (sign(side) * radius_of(at) - horizon);
    return at;
}

vec2 place_of(Ray at) {
    float horizon = -sqrt(at.excess);
    float way = at.sun_along < horizon ? -1.0 : 1.0;
    return vec2(0.5 + 0.5 * way * sqrt((at.sun_along - horizon) / (way * radius_of(at) - horizon)),
                sqrt(at.excess / TOP_EXCESS));
}

// What each texel stands for, so that its true value can be traced: an altitude, and the cosines μ, μs and ν.
vec4 transmittance_texel(vec2 uv) {
    Ray at = point_at(uv);
    float mu_sun = at.sun_along / radius_of(at);
    return vec4(at.excess / (radius_of(at) + scene_planet_radius), mu_sun, mu_sun, 1.0);
}
vec4 diffuse_light_texel(vec2 uv) { return transmittance_texel(uv); }
vec4 skylight_texel(vec2 uv) { return transmittance_texel(vec2(uv.x, 0.0)); }

vec3 transmittance(vec2 uv) {
    Ray at = point_at(uv);
    return marched_sunlight(at.excess, at.sun_along);
}

vec3 sunlight_at(Ray at) { return textureLod(transmittance_table, place_of(at), 0.0).rgb * sun_visible(at); }

const float DIRECTIONS = 96.0;

// One of a spiral of rays from a point, whose zenith cosines run evenly from 1 to the lowest.
Ray spiral_ray(Ray at, float i, float lowest) {
    float mu = mix(1.0, lowest, (i + 0.5) / DIRECTIONS);
    float mu_sun = at.sun_along / radius_of(at);
    float sines = sqrt(max((1.0 - mu * mu) * (1.0 - mu_sun * mu_sun), 0.0));
    return Ray(at.excess, mu * radius_of(at), at.sun_along, mu * mu_sun + sines * cos(2.39996 * i));
}

// The mean radiance over the sphere. If the air nearby is lit alike, and sends back a share f, the orders sum to L / (1
// − f).
vec3 diffuse_light(vec2 uv) {
    const float STEPS = 16.0;
    vec3 radiance = vec3(0.0);
    vec3 sent_back = vec3(0.0);
    for (float k = 0.0; k < DIRECTIONS; ++k) {
        Ray ray = spiral_ray(point_at(uv), k, -1.0);
        vec2 span = span_of(ray);
        vec3 through = vec3(1.0);
        for (float i = 0.0; i < STEPS; ++i) {
            Step here = take_step(ray, span, i, STEPS, through);
            vec3 scattered = here.weight * (here.medium.air + here.medium.aerosol);
            radiance += scattered * sunlight_at(here.at) / (4.0 * PI);
            sent_back += scattered;
        }
        Ray end = advanced(ray, span.y);
        if (meets_ground(ray.excess, ray.along)) radiance += through * ground_in_sun(end) * sunlight_at(end);
    }
    return radiance / (DIRECTIONS - sent_back);
}

// The air's light along a ray. The transmittance to its end is left in `through`.
vec3 air_light(Ray ray, float steps, out vec3 through) {
    vec2 span = span_of(ray);
    vec3 radiance = vec3(0.0);
    through = vec3(1.0);
    for (float i = 0.0; i < steps; ++i) {
        Step here = take_step(ray, span, i, steps, through);
        radiance += here.weight * PHASE_SCALE * scattered_toward_camera(here) * sunlight_at(here.at);
#ifndef NO_MULTIPLE_SCATTERING
        radiance += here.weight * (here.medium.air + here.medium.aerosol) *
                    textureLod(diffuse_light_table, place_of(here.at), 0.0).rgb;
#endif
    }
    return radiance;
}

// The sky's irradiance on the ground.
vec3 skylight(vec2 uv) {
    vec3 irradiance = vec3(0.0);
#ifndef NO_MULTIPLE_SCATTERING
    for (float k = 0.0; k < DIRECTIONS; ++k) {
        Ray ray = spiral_ray(point_at(vec2(uv.x, 0.0)), k, 0.0);
        vec3 through;
        irradiance += air_light(ray, 16.0, through) * ray.along / scene_planet_radius * 2.0 * PI / DIRECTIONS;
    }
#endif
    return irradiance;
}

vec3 sky(vec3 origin, vec3 direction, vec3 sun) {
    Ray ray = ray_from(origin, direction, sun);
    vec3 through;
    vec3 radiance = air_light(ray, 64.0, through);
    bool grounded = meets_ground(ray.excess, ray.along);
#ifndef NO_GROUND
    Ray end = advanced(ray, span_of(ray).y);
    vec3 from_sky = scene_ground_albedo / PI * textureLod(skylight_table, place_of(end), 0.0).rgb;
    if (grounded) radiance += through * (ground_in_sun(end) * sunlight_at(end) + from_sky);
#endif
#ifndef NO_SUN_DISC
    if (!grounded) radiance += through * sun_disc(direction, sun);
#endif
    return radiance * scene_sun_irradiance;
}
