// The march that many engines have: a few even steps, with the air read at the end of each. Light scatters only once.
//
//     airlight diagnose examples/shaders/evening.toml examples/shaders/even_steps.glsl

#include "atmosphere.glsl"

#ifndef STEPS
#define STEPS 16
#endif
#ifndef PLACE
#define PLACE 1.0  // where the air is read, from a step's start at 0 to its end at 1
#endif
#ifndef POWER
#define POWER 1.0  // above 1, the steps near the camera are shorter
#endif

vec3 sunlight_at(Ray at) { return marched_sunlight(at.excess, at.sun_along) * sun_visible(at); }

vec3 sky(vec3 origin, vec3 direction, vec3 sun) {
    Ray ray = ray_from(origin, direction, sun);
    vec2 span = span_of(ray);
    vec3 transmittance = vec3(1.0);
    vec3 radiance = vec3(0.0);
    float start = span.x;
    for (int i = 1; i <= STEPS; ++i) {
        float end = mix(span.x, span.y, pow(float(i) / float(STEPS), POWER));
        Ray at = advanced(ray, mix(start, end, PLACE));
        Medium medium = medium_at(altitude_of(at));
        vec3 weight = transmittance * closed_form_weight(medium, end - start);
        radiance += weight * scattered_toward_camera(Step(at, medium, weight)) * sunlight_at(at);
        transmittance *= exp(-medium.extinction * (end - start));
        start = end;
    }
    Ray last = advanced(ray, span.y);
    bool grounded = meets_ground(ray.excess, ray.along);
    radiance += transmittance * (grounded ? ground_in_sun(last) * sunlight_at(last) : vec3(sun_disc(direction, sun)));
    return radiance * scene_sun_irradiance;
}
