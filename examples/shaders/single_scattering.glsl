// A sky in one pass, whose light scatters only once.
//
//     airlight diagnose examples/shaders/evening.toml examples/shaders/single_scattering.glsl

#include "atmosphere.glsl"

vec3 sunlight_at(Ray at) { return marched_sunlight(at.excess, at.sun_along) * sun_visible(at); }

vec3 sky(vec3 origin, vec3 direction, vec3 sun) {
    const float STEPS = 64.0;
    Ray ray = ray_from(origin, direction, sun);
    vec2 span = span_of(ray);
    vec3 transmittance = vec3(1.0);
    vec3 radiance = vec3(0.0);
    for (float i = 0.0; i < STEPS; ++i) {
        Step here = take_step(ray, span, i, STEPS, transmittance);
        radiance += here.weight * scattered_toward_camera(here) * sunlight_at(here.at);
    }
    Ray end = advanced(ray, span.y);
    bool grounded = meets_ground(ray.excess, ray.along);
    radiance += transmittance * (grounded ? ground_in_sun(end) * sunlight_at(end) : vec3(sun_disc(direction, sun)));
    return radiance * scene_sun_irradiance;
}
