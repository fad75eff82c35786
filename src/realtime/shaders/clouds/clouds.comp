#version 450
#include "bindings.glsl"
#include "cloud_bindings.glsl"
#include "scenery_bindings.glsl"

#include "cloud_image.glsl"
#include "cloud_march.glsl"
#include "visibility.glsl"

layout(constant_id = 6) const bool MESHES = false;

layout(local_size_x = 8, local_size_y = 8) in;
layout(push_constant) uniform Constants {
    vec2 corner;  // of the field
    vec2 first;   // the place in the image of the first ray
    vec2 stride;  // and from one ray to the next
    float turn;   // added to every ray's jitter. If it is negative, samples lie in the middle of their steps
};
layout(binding = FIRST_OUTPUT) writeonly uniform image2D result;

// The distance in metres to the first opaque mesh.
float distance_to_meshes(vec2 unit, ViewRay ray, vec3 direction) {
    Fragment seen = fragment_at(mesh_layer, raster_texel(unit, direction));
    return seen.instance < 0 ? FAR : surface_on(seen, metres_from_camera(ray), direction).distance;
}

void main() {
    ivec2 size = imageSize(result) / ivec2(1, CLOUD_PLANES);
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    if (texel.x >= size.x || texel.y >= size.y) return;
    vec2 unit = min(first + stride * vec2(texel), 1.0);
    ViewRay ray = view_ray(unit);
    vec3 direction = normalize(ray.direction.high);
    Sight sight = sight_through(ray.origin, ray.direction, camera.sun_direction);
    float to_mesh = MESHES ? distance_to_meshes(unit, ray, direction) : FAR;
    sight.span = clamp(to_mesh / 1000.0 - sight.skipped, 0.0, sight.span);

    float jitter = turn < 0.0 ? 0.5 : fract(gradient_noise(vec2(texel)) + turn);
    CloudPixel pixel = clouds_along(sight, ray.origin.high.xy - corner, direction, sight.grounded || to_mesh < FAR,
                                    jitter, lighting.max_order);
    for (int plane = 0; plane < CLOUD_PLANES; ++plane)
        imageStore(result, texel + ivec2(0, plane * size.y), plane_of(pixel, plane));
    check_loops();
}
