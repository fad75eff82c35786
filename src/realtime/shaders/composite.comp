#version 450
#include "bindings.glsl"

#include "aerial_perspective.glsl"
#include "edges.glsl"
#include "sky_view.glsl"

// False where `march_share` is 0, so that the usual case is compiled without the march.
layout(constant_id = 1) const bool MARCHED = false;

layout(local_size_x = 8, local_size_y = 8) in;
layout(push_constant) uniform Constants {
    StepRule rule;
    float aerial_range;  // 0 if there is no volume
    float march_share;   // how far each ray's own march replaces the tables
    int pixel_samples;
    int edge_samples;
    int first_row;  // of the strip of the image that the buffer holds
    int row_count;
    int first_sample;  // of those within a pixel that this dispatch adds
    int sample_count;
};

struct Pixel {
    vec3 radiance;
    float depth;  // negative where there is no surface
    int samples;  // along each side
};
layout(binding = FIRST_OUTPUT) buffer Result { Pixel pixels[]; };

// The volume serves near ground. It hands over to the sky view toward its last slice, and as the camera climbs.
Airlight look_up_airlight(Sight sight, vec2 unit) {
    Airlight far = look_up_sky_view(sight);
    if (!sight.grounded || sight.span >= aerial_range) return far;
    float share = smoothstep(0.5, 1.0, max(sight.span / aerial_range, sight.line.excess / atmosphere.top));
    return blend(look_up_aerial(unit, sight.span, aerial_range), far, share);
}

Airlight airlight_along(Sight sight, vec2 unit) {
    if (!MARCHED) return look_up_airlight(sight, unit);
    Airlight marched = march(sight, rule, lighting.max_order);
    if (march_share == 1.0) return marched;
    return blend(look_up_airlight(sight, unit), marched, march_share);
}

vec3 shade(vec2 unit) {
    if (!in_view(unit)) return vec3(0);
    ViewRay ray = view_ray(unit);
    Sight sight = sight_through(ray.origin, ray.direction, camera.sun_direction);
    vec3 behind = background(sight);
    float blur = camera.pixel_angle / float(max(pixel_samples, edge_samples));
    if (!sight.grounded) behind += sun_disc(normalize(ray.direction.high), camera.sun_direction, blur);
    return seen_through(airlight_along(sight, unit), behind);
}

Pixel begin_pixel(vec2 corner, vec2 size) {
    vec2 centre = (corner + 0.5) / size;
    ViewRay ray = view_ray(centre);
    Line line = line_through(atmosphere.radius, ray.origin, ray.direction);
    int samples = max(pixel_samples, int(ceil(edge_strength(corner) * float(edge_samples))));
    return Pixel(vec3(0), hits_ground(line) && in_view(centre) ? distance_to_ground(line) : -1.0, samples);
}

void main() {
    vec2 size = vec2(camera.width, camera.height);
    ivec2 place = ivec2(gl_GlobalInvocationID.xy);
    if (place.x >= int(size.x) || place.y >= row_count) return;
    int index = place.y * int(size.x) + place.x;
    vec2 corner = vec2(place.x, place.y + first_row);

    Pixel pixel = pixels[index];
    if (first_sample == 0) pixel = begin_pixel(corner, size);
    int n = pixel.samples;
    for (int i = first_sample; i < min(first_sample + sample_count, n * n); ++i) {
        vec2 within = (vec2(i % n, i / n) + 0.5) / float(n);
        pixel.radiance += shade((corner + within) / size) / float(n * n);
    }
    pixels[index] = pixel;
    check_loops();
}
