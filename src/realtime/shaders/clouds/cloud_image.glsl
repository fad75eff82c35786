// An image of CloudPixels is five images of the same size, one under another.
#ifndef AIRLIGHT_CLOUD_IMAGE
#define AIRLIGHT_CLOUD_IMAGE

#include "cloud_parameters.glsl"

const int CLOUD_PLANES = 5;
const int END_PLANE = 1;

ivec2 cloud_image_size(sampler2D image) { return textureSize(image, 0) / ivec2(1, CLOUD_PLANES); }

vec4 cloud_texel(sampler2D image, ivec2 texel, int plane) {
    ivec2 size = cloud_image_size(image);
    return texelFetch(image, clamp(texel, ivec2(0), size - 1) + ivec2(0, plane * size.y), 0);
}

vec4 plane_of(CloudPixel pixel, int plane) {
    if (plane == 0) return vec4(pixel.radiance, pixel.distance);
    if (plane == 1) return vec4(pixel.transmittance, pixel.end);
    if (plane == 2) return vec4(pixel.air, pixel.frames);
    return vec4(plane == 3 ? pixel.sunlight : pixel.skylight, 0);
}

// The weights of the four texels about a place, which favour those whose rays end about as far away as this one.
vec4 cloud_weights(sampler2D image, vec2 place, float end) {
    vec2 share = fract(place);
    vec4 weights = vec2(1.0 - share.x, share.x).xyxy * vec2(1.0 - share.y, share.y).xxyy + 1e-5;
    for (int i = 0; i < 4; ++i) {
        float unlike =
            log((cloud_texel(image, ivec2(floor(place)) + ivec2(i & 1, i >> 1), END_PLANE).a + 1.0) / (end + 1.0));
        weights[i] /= 0.1 + unlike * unlike * unlike * unlike;
    }
    return weights / dot(weights, vec4(1));
}

// A distance is the weightiest texel's, since a blend of two would be nowhere.
vec4 blend_texels(sampler2D image, vec2 place, vec4 weights, int plane) {
    vec4 sum = vec4(0);
    float most = 0.0;
    for (int i = 0; i < 4; ++i) {
        vec4 texel = cloud_texel(image, ivec2(floor(place)) + ivec2(i & 1, i >> 1), plane);
        sum = vec4(sum.rgb + weights[i] * texel.rgb, weights[i] > most ? texel.a : sum.a);
        most = max(most, weights[i]);
    }
    return sum;
}

// `place` is in texels, with 0 at the first one's centre. The ray ends `end` metres away, which may be short of the
// clouds that its neighbours see.
CloudPixel look_up_clouds(sampler2D image, vec2 place, float end) {
    vec4 weights = cloud_weights(image, place, end);
    vec4 first = blend_texels(image, place, weights, 0);
    bool behind = first.a > 1.5 * end;
    return CloudPixel(behind ? vec3(0) : first.rgb, first.a,
                      behind ? vec3(1) : blend_texels(image, place, weights, 1).rgb, end,
                      blend_texels(image, place, weights, 2).rgb, 1.0, blend_texels(image, place, weights, 3).rgb,
                      blend_texels(image, place, weights, 4).rgb);
}

#endif
