// Rays through the cloud layer. A place in it runs from 0 to 1 across the field's box, and up through the layer.
// Reads `clouds`.
#ifndef AIRLIGHT_CLOUD_LAYER
#define AIRLIGHT_CLOUD_LAYER

#include "cloud_parameters.glsl"
#include "medium.glsl"
#include "planet.glsl"

const bool HIGH_CLOUDS = SKY == SKY_LUTS && DIRECTIONAL_SUNS > 0;

struct CloudRay {
    Line line;
    vec2 start;  // as a place
    vec2 slope;  // places per km
};

vec3 place_along(CloudRay ray, float t) {
    float altitude = altitude_of(atmosphere.radius.x, excess_along(ray.line, t));
    return vec3(ray.start + t * ray.slope, (altitude - clouds.bottom) / clouds.thickness);
}

CloudRay ray_to_sun(vec2 place, float excess, float sun_along) {
    return CloudRay(Line(excess, sun_along, excess - sun_along * sun_along), place,
                    clouds.sun_direction.xy / clouds.width);
}

// The two stretches of a ray within the layer: before it passes beneath, and after. Either may be empty.
vec4 cloud_spans(CloudRay ray, float reach) {
    vec2 outer = span_within(ray.line, excess_of(atmosphere.radius.x, clouds.bottom + clouds.thickness));
    vec2 inner = span_within(ray.line, excess_of(atmosphere.radius.x, clouds.bottom));
    outer.y = min(outer.y, reach);
    if (clouds.tiled == 0) {
        vec2 slope = mix(ray.slope, vec2(1e-20), lessThan(abs(ray.slope), vec2(1e-20)));
        vec2 first = min(-ray.start / slope, (1.0 - ray.start) / slope);
        vec2 last = max(-ray.start / slope, (1.0 - ray.start) / slope);
        outer = vec2(max(outer.x, max(first.x, first.y)), min(outer.y, min(last.x, last.y)));
    }
    return outer.x < outer.y ? vec4(outer.x, clamp(inner, outer.x, outer.y), outer.y) : vec4(0);
}

float length_of(vec4 spans) { return spans.y - spans.x + spans.w - spans.z; }

// The distance at which a ray has gone a length within the layer.
float distance_after(vec4 spans, float inside) {
    return inside < spans.y - spans.x ? spans.x + inside : spans.z + inside - (spans.y - spans.x);
}

// A ray toward a sun below the horizon leaves the layer by its base, and crosses it again hundreds of km away. `high`
// takes that second crossing by its mean, so it marches only the first.
vec4 near_spans(vec4 spans) { return HIGH_CLOUDS && spans.y > spans.x && spans.z > spans.y ? spans.xyyy : spans; }

// Light that is scattered forward goes on as if it had not been. This share of the extinction is left.
vec3 transport_share() { return 1.0 - clouds.albedo * clouds.asymmetry; }

#endif
