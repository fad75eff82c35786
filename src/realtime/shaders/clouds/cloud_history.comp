#version 450
// Blends this frame's rays into what earlier frames saw of the same clouds.
#include "bindings.glsl"

#include "camera.glsl"
#include "cloud_image.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 12, std140) readonly buffer HistoryBlock {
    Camera previous;
    vec3 camera_shift;  // since then, in metres
    float weight;       // the greatest that history may have
    vec2 wind_shift;
    ivec2 offset;  // of the pixel that each ray passes through, within its square
    int downscale;
    int changed;  // 1 if more has moved than the camera's direction, so that history may be stale
};
layout(binding = 13) uniform sampler2D current;
layout(binding = 14) uniform sampler2D history;
layout(binding = FIRST_OUTPUT) writeonly uniform image2D result;

vec4 catmull_rom_weights(float f) {
    return vec4(f * (f * (2.0 - f) - 1.0), f * f * (3.0 * f - 5.0) + 2.0, f * (f * (4.0 - 3.0 * f) + 1.0),
                f * f * (f - 1.0)) /
           2.0;
}

// A bilinear filter would blur history a little more with every frame. This one is held within its four nearest texels.
vec4 history_at(vec2 place, int plane) {
    vec4 across = catmull_rom_weights(fract(place.x));
    vec4 down = catmull_rom_weights(fract(place.y));
    vec3 sum = vec3(0);
    vec3 low = vec3(1e30);
    vec3 high = vec3(0);
    for (int i = 0; i < 16; ++i) {
        ivec2 tap = ivec2(i & 3, i >> 2);
        vec3 texel = cloud_texel(history, ivec2(floor(place)) + tap - 1, plane).rgb;
        sum += across[tap.x] * down[tap.y] * texel;
        if (tap.x % 3 == 0 || tap.y % 3 == 0) continue;
        low = min(low, texel);
        high = max(high, texel);
    }
    return vec4(clamp(sum, low, high), cloud_texel(history, ivec2(round(place)), plane).a);
}

// The least and the greatest among this frame's nine nearest rays.
mat2x4 range_about(vec2 place, int plane) {
    mat2x4 range = mat2x4(vec4(1e30), vec4(0));
    for (int i = 0; i < 9; ++i) {
        vec4 texel = cloud_texel(current, ivec2(round(place)) + ivec2(i % 3, i / 3) - 1, plane);
        range = mat2x4(min(range[0], texel), max(range[1], texel));
    }
    return range;
}

void main() {
    ivec2 size = imageSize(result) / ivec2(1, CLOUD_PLANES);
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    if (texel.x >= size.x || texel.y >= size.y) return;
    vec2 place = vec2(texel - offset) / float(downscale);
    bool marched = texel % downscale == offset;
    float end = cloud_texel(current, ivec2(round(place)), END_PLANE).a;
    float reach = cloud_texel(current, ivec2(round(place)), 0).a;

    ViewRay ray = view_ray((vec2(texel) + 0.5) / vec2(size));
    vec3 point = metres_from_camera(ray) + min(reach, 1e12) * normalize(ray.direction.high) + camera_shift;
    vec2 unit = unit_seen_by(previous, (point - vec3(reach < end ? wind_shift : vec2(0), 0)) / 1000.0);
    vec2 before = unit * vec2(size) - 0.5;

    // History is dropped where it was out of view, or hidden by something else.
    float old_end = cloud_texel(history, ivec2(round(before)), END_PLANE).a;
    mat2x4 ends = range_about(place, END_PLANE);
    bool known = weight > 0.0 && all(lessThanEqual(abs(unit - 0.5), 0.5 - 0.49 / vec2(size))) &&
                 old_end > 0.8 * ends[0].a && old_end < 1.25 * ends[1].a;
    // Each resampling blurs it, so history is kept short while the image slides between texels.
    float blur = dot(fract(before), 1.0 - fract(before)) * float(downscale * downscale);
    float frames = known ? min(cloud_texel(history, ivec2(round(before)), 2).a, 1.0 / max(blur, 1e-6)) : 0.0;
    float share = marched ? min(weight, frames / (frames + 1.0)) : (frames > 0.0 ? 1.0 : 0.0);

    vec4 weights = cloud_weights(current, place, end);
    for (int plane = 0; plane < CLOUD_PLANES; ++plane) {
        vec4 value = blend_texels(current, place, weights, plane);
        if (share > 0.0) {
            vec4 old = history_at(before, plane);
            if (changed == 1) {
                mat2x4 range = range_about(place, plane);
                old = clamp(old, range[0], range[1]);
            }
            value = vec4(mix(value.rgb, old.rgb, share), marched ? value.a : old.a);
        }
        if (plane == 2) value.a = frames + (marched ? 1.0 : 0.0);
        imageStore(result, texel + ivec2(0, plane * size.y), value);
    }
    check_loops();
}
