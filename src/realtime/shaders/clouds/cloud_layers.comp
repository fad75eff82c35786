#version 450
// Two layers of cloud as one. Along each ray, the nearer is put over the farther. The earlier is the lower, and lights
// the ground.
#include "bindings.glsl"

#include "cloud_image.glsl"

layout(local_size_x = 8, local_size_y = 8) in;
layout(binding = 13) uniform sampler2D earlier;
layout(binding = 14) uniform sampler2D own;
layout(binding = FIRST_OUTPUT) writeonly uniform image2D result;

void main() {
    ivec2 size = cloud_image_size(own);
    ivec2 texel = ivec2(gl_GlobalInvocationID.xy);
    if (texel.x >= size.x || texel.y >= size.y) return;
    vec4 a[CLOUD_PLANES];
    vec4 b[CLOUD_PLANES];
    for (int plane = 0; plane < CLOUD_PLANES; ++plane) {
        a[plane] = cloud_texel(earlier, texel, plane);
        b[plane] = cloud_texel(own, texel, plane);
    }
    vec3 radiance = a[0].a <= b[0].a ? a[0].rgb + a[1].rgb * b[0].rgb : b[0].rgb + b[1].rgb * a[0].rgb;
    CloudPixel both = CloudPixel(radiance, min(a[0].a, b[0].a), a[1].rgb * b[1].rgb, a[1].a, a[2].rgb * b[2].rgb, 1.0,
                                 a[3].rgb * b[3].rgb, a[4].rgb);
    for (int plane = 0; plane < CLOUD_PLANES; ++plane)
        imageStore(result, texel + ivec2(0, plane * size.y), plane_of(both, plane));
}
