// The example sky of several passes, with any way of stepping in place of its own. marches.py gives the values.

#define sky finely_marched_sky
#include "tables.glsl"
#undef sky

struct March {
    float count;
    float reach;   // if it is not 0, the count grows with the ray's length up to this, from a quarter
    float power;   // of the spacing. A negative one is the logarithm of the last step's length over the first's
    float place;   // where the air is read, in the step's own measure
    float lag;     // the share of a step by which all fall short
    float warped;  // 1 if that place is taken before the spacing, and 0 if after
    float rule;    // the share of a step that dims its own light, or −1 for the closed form
};

uniform Marches {
    March view;
    March to_sun;
};

float count_of(March march, float length) {
    return march.reach > 0.0 ? floor(march.count * mix(0.25, 1.0, min(length / march.reach, 1.0))) : march.count;
}

float spaced(March march, float even) {
    even = max(even, 1e-9);
    return march.power > 0.0 ? pow(even, march.power) : (exp(-march.power * even) - 1.0) / (exp(-march.power) - 1.0);
}

// The share of the ray at which step i reads the air, and the share that it stands for.
vec2 step_of(March march, float i, float count) {
    float start = spaced(march, (i - march.lag) / count);
    float end = spaced(march, (i + 1.0 - march.lag) / count);
    float before_spacing = spaced(march, (i + march.place - march.lag) / count);
    return vec2(mix(mix(start, end, march.place), before_spacing, march.warped), end - start);
}

vec3 coarse_sunlight(Ray at) {
    Ray ray = Ray(at.excess, max(at.sun_along, -sqrt(at.excess)), 0.0, 0.0);
    float length = sqrt(max(TOP_EXCESS - ray.excess + ray.along * ray.along, 0.0)) - ray.along;
    vec3 depth = vec3(0.0);
    for (float i = 0.0; i < to_sun.count; ++i) {
        vec2 here = length * step_of(to_sun, i, to_sun.count);
        depth += here.y * medium_at(altitude_of(advanced(ray, here.x))).extinction;
    }
    return to_sun.count > 0.0 ? exp(-depth) * sun_visible(at) : sunlight_at(at);
}

vec3 sky(vec3 origin, vec3 direction, vec3 sun) {
    Ray ray = ray_from(origin, direction, sun);
    vec2 span = span_of(ray);
    float count = count_of(view, span.y - span.x);
    vec3 through = vec3(1.0);
    vec3 radiance = vec3(0.0);
    for (float i = 0.0; i < count; ++i) {
        vec2 here = (span.y - span.x) * step_of(view, i, count);
        Ray at = advanced(ray, span.x + here.x);
        Medium medium = medium_at(altitude_of(at));
        vec3 depth = medium.extinction * here.y;
        vec3 weight =
            through * (view.rule < 0.0 ? closed_form_weight(medium, here.y) : here.y * exp(-view.rule * depth));
        radiance += weight * scattered_toward_camera(Step(at, medium, weight)) * coarse_sunlight(at);
#ifndef NO_MULTIPLE_SCATTERING
        radiance += weight * (medium.air + medium.aerosol) * textureLod(diffuse_light_table, place_of(at), 0.0).rgb;
#endif
        through *= exp(-depth);
    }
#ifndef NO_GROUND
    Ray end = advanced(ray, span.y);
    vec3 from_sky = scene_ground_albedo / PI * textureLod(skylight_table, place_of(end), 0.0).rgb;
    if (meets_ground(ray.excess, ray.along))
        radiance += through * (ground_in_sun(end) * coarse_sunlight(end) + from_sky);
#endif
    return radiance * scene_sun_irradiance;
}
