// The sky light: nine harmonics, and cube maps of irradiance, of GGX-filtered radiance and of plain radiance, one after
// another in `sky_light`. The last two have mips down to 2 × 2.
//
// Faces are in the usual order and orientation, in axes with x east, y up and z north.
#ifndef AIRLIGHT_SKY_CUBE
#define AIRLIGHT_SKY_CUBE

#include "parameters.glsl"

const int HARMONICS = 9;
const int IRRADIANCE_SIDE = 16;
const int FIRST_FILTERED = HARMONICS + 6 * IRRADIANCE_SIDE * IRRADIANCE_SIDE;

int mip_count(int side) { return findMSB(side); }
int texels_before_mip(int side, int mip) { return 8 * (side * side - (side >> mip) * (side >> mip)); }
int first_plain(int side) { return FIRST_FILTERED + texels_before_mip(side, mip_count(side)); }

// `p` runs from −1 to 1 across a face, and down it. The result is in the world's axes.
vec3 cube_direction(int face, vec2 p) {
    float s = face % 2 == 0 ? 1.0 : -1.0;
    vec3 d = face < 2 ? vec3(s, -p.y, -s * p.x) : (face < 4 ? vec3(p.x, s, s * p.y) : vec3(s * p.x, -p.y, s));
    return normalize(d.xzy);
}

// The inverse, with the face in z.
vec3 cube_place(vec3 direction) {
    vec3 d = direction.xzy;
    vec3 a = abs(d);
    if (a.x >= a.y && a.x >= a.z) return vec3(-d.z / d.x, -d.y / a.x, d.x > 0.0 ? 0 : 1);
    if (a.y >= a.z) return vec3(d.x / a.y, d.z / d.y, d.y > 0.0 ? 2 : 3);
    return vec3(d.x / d.z, -d.y / a.z, d.z > 0.0 ? 4 : 5);
}

// Texels are numbered by face, row and column. `within` runs from 0 to 1.
vec2 place_of_texel(int texel, int side, vec2 within) {
    return 2.0 * (vec2(texel % side, texel / side % side) + within) / float(side) - 1.0;
}
vec3 direction_of_texel(int texel, int side, vec2 within) {
    return cube_direction(texel / (side * side), place_of_texel(texel, side, within));
}

// A face's corner subtends a fifth of what its middle does. This is that density at the texel's middle.
float solid_angle_of_texel(int texel, int side) {
    vec2 p = place_of_texel(texel, side, vec2(0.5));
    return 4.0 / float(side * side) * pow(1.0 + dot(p, p), -1.5);
}

vec3 sample_cube(int first, int side, vec3 direction) {
    vec3 place = cube_place(direction);
    vec2 p = clamp((0.5 * place.xy + 0.5) * float(side) - 0.5, 0.0, float(side - 1));
    ivec2 texel = min(ivec2(p), side - 2);
    vec2 share = p - vec2(texel);
    int i = first + (int(place.z) * side + texel.y) * side + texel.x;
    return mix(mix(sky_light[i], sky_light[i + 1], share.x), mix(sky_light[i + side], sky_light[i + side + 1], share.x),
               share.y)
        .rgb;
}

vec3 sample_mips(int first, int side, vec3 direction, float mip) {
    mip = clamp(mip, 0.0, float(mip_count(side) - 1));
    int below = min(int(mip), mip_count(side) - 2);
    return mix(sample_cube(first + texels_before_mip(side, below), side >> below, direction),
               sample_cube(first + texels_before_mip(side, below + 1), side >> (below + 1), direction),
               mip - float(below));
}

// The real harmonics to degree 2 in the world's axes, in the order 1, y, z, x, xy, yz, 3z² − 1, xz, x² − y².
float harmonic(int i, vec3 d) {
    if (i < 4) return i == 0 ? 0.28209479 : 0.48860251 * (i == 1 ? d.y : (i == 2 ? d.z : d.x));
    if (i == 6) return 0.31539157 * (3.0 * d.z * d.z - 1.0);
    if (i == 8) return 0.54627422 * (d.x * d.x - d.y * d.y);
    return 1.09254843 * (i == 4 ? d.x * d.y : d.z * (i == 5 ? d.y : d.x));
}

// Ramamoorthi and Hanrahan's (2001) convolution with the cosine.
vec3 sky_irradiance(vec3 normal) {
    vec3 sum = vec3(0);
    for (int i = 0; i < HARMONICS; ++i)
        sum += sky_light[i].rgb * (harmonic(i, normal) * (i == 0 ? 1.0 : (i < 4 ? 2.0 / 3.0 : 0.25)));
    return max(PI * sum, 0.0);
}

vec3 sky_reflection(int side, vec3 direction, float roughness) {
    return sample_mips(FIRST_FILTERED, side, direction, roughness * float(mip_count(side) - 1));
}

#endif
