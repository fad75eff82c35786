#version 450
// Makes the sky light, one stage after another. The sun's disc is left out, since it lights surfaces directly.
#include "bindings.glsl"
#include "invocation.glsl"

layout(constant_id = 6) const int STAGE = 0;
layout(constant_id = 7) const bool CLOUDS = false;
const int CAPTURE = 0;
const int HALVE = 1;
const int CONVOLVE = 2;  // the harmonics and the irradiance
const int FILTER = 3;

layout(local_size_x = 64) in;
layout(push_constant) uniform Constants {
    int invocations;
    int mip;
};
layout(binding = FIRST_OUTPUT) buffer SkyLightBlock { vec4 sky_light[]; };

#include "captured_sky.glsl"
#include "sky_cube.glsl"

vec3 radiance_toward(vec3 direction) {
    if (SKY >= SKY_DOME) return simple_sky(simple, direction, sun_direction, true);
    Sight sight = sight_through(WideVector(position, vec3(0)), WideVector(direction, vec3(0)), sun_direction);
    vec3 space =
        simple.map.width == 0 ? lighting.environment : uniform_environment + image_toward(simple, direction, true);
    return captured_radiance(sight, direction, space);
}

vec3 capture(int texel) {
    const int SAMPLES = SKY == SKY_SKYBOX ? 8 : 2;
    vec3 sum = vec3(0);
    for (int i = 0; i < SAMPLES * SAMPLES; ++i) {
        sum +=
            radiance_toward(direction_of_texel(texel, side, (vec2(i % SAMPLES, i / SAMPLES) + 0.5) / float(SAMPLES)));
    }
    return sum / float(SAMPLES * SAMPLES);
}

vec3 halve(int texel) {
    int finer = side >> (mip - 1);
    int corner = 2 * (texel / (finer / 2) * finer + texel % (finer / 2));
    vec4 sum = vec4(0);
    for (int i = 0; i < 4; ++i) {
        int part = corner + i % 2 + i / 2 * finer;
        sum += vec4(sky_light[first_plain(side) + texels_before_mip(side, mip - 1) + part].rgb, 1) *
               solid_angle_of_texel(part, finer);
    }
    return sum.rgb / sum.a;
}

vec3 convolve(int entry) {
    int source = side >> mip;
    vec3 normal = direction_of_texel(max(entry - HARMONICS, 0), IRRADIANCE_SIDE, vec2(0.5));
    vec4 sum = vec4(0);
    for (int i = 0; i < 6 * source * source; ++i) {
        vec3 direction = direction_of_texel(i, source, vec2(0.5));
        float weight = entry < HARMONICS ? harmonic(entry, direction) : max(dot(normal, direction), 0.0);
        sum += vec4(sky_light[first_plain(side) + texels_before_mip(side, mip) + i].rgb * weight, 1) *
               solid_angle_of_texel(i, source);
    }
    return sum.rgb * (4.0 * PI / sum.a);
}

// Karis's (2013) split sum, with the view along the normal. Each sample reads the mip whose texels are as large as its
// share of the lobe (Colbert and Křivánek 2007).
vec3 filter_by_ggx(int texel) {
    const int SAMPLES = 128;
    if (mip == 0) return sky_light[first_plain(side) + texel].rgb;
    vec3 normal = direction_of_texel(texel, side >> mip, vec2(0.5));
    vec3 tangent = normalize(cross(abs(normal.z) < 0.9 ? vec3(0, 0, 1) : vec3(1, 0, 0), normal));
    float a2 = pow(float(mip) / float(mip_count(side) - 1), 4.0);
    vec4 sum = vec4(0);
    for (int i = 0; i < SAMPLES; ++i) {
        float u = (float(i) + 0.5) / float(SAMPLES);
        float turn = 2.0 * PI * fract(float(i) * 0.381966011);
        float cos_squared = (1.0 - u) / (1.0 + (a2 - 1.0) * u);
        float cosine = 2.0 * cos_squared - 1.0;  // of the reflected ray
        vec3 direction = cosine * normal + sine_of(cosine) * (cos(turn) * tangent + sin(turn) * cross(normal, tangent));
        float pdf = a2 / (4.0 * PI * pow(1.0 + (a2 - 1.0) * cos_squared, 2.0));
        float level = 0.5 * log2(6.0 * float(side * side) / (4.0 * PI * float(SAMPLES) * pdf));
        sum += vec4(sample_mips(first_plain(side), side, direction, level), 1) * max(cosine, 0.0);
    }
    return sum.rgb / sum.a;
}

void main() {
    int index = invocation_index();
    if (index >= invocations) return;
    if (STAGE == CAPTURE) sky_light[first_plain(side) + index] = vec4(capture(index), 1);
    if (STAGE == HALVE) sky_light[first_plain(side) + texels_before_mip(side, mip) + index] = vec4(halve(index), 1);
    if (STAGE == CONVOLVE) sky_light[index] = vec4(convolve(index), 1);
    if (STAGE == FILTER)
        sky_light[FIRST_FILTERED + texels_before_mip(side, mip) + index] = vec4(filter_by_ggx(index), 1);
    check_loops();
}
