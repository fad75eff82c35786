// How tables are addressed, and how their values are kept within the range of a half float. Packing a root reads
// `lighting`.
#ifndef AIRLIGHT_TEXELS
#define AIRLIGHT_TEXELS

const float HALF_MAX = 65504.0;

// A table's first and last texels lie at 0 and 1 of its unit range, so that nothing is extrapolated.
vec2 unit_of_texel(ivec2 texel, ivec2 size) { return vec2(texel) / vec2(max(size - 1, 1)); }
vec2 uv_of_unit(vec2 unit, ivec2 size) { return (0.5 + clamp(unit, 0.0, 1.0) * vec2(size - 1)) / vec2(size); }

// A device may store a half float by cutting digits off. Under a fourth root that would darken a table by 0.2%.
vec4 rounded(vec4 texel) {
    return lighting.half_floats == 1 ? uintBitsToFloat((floatBitsToUint(texel) + 0x1000u) & 0xFFFFE000u) : texel;
}

// For values up to 2. Full precision reaches down to 2e-9.
vec4 pack_linear(vec3 value) { return vec4(min(value * 32768.0, HALF_MAX), 0); }
vec3 unpack_linear(vec4 texel) { return texel.rgb / 32768.0; }

// For values from 4e-12 to 4e6, which takes in both twilight and the peak of a phase function.
vec4 pack_root(vec3 value) { return rounded(vec4(min(32.0 * sqrt(value), HALF_MAX), 0)); }
vec3 unpack_root(vec4 texel) { return texel.rgb * texel.rgb / 1024.0; }

// For light that falls tenfold from one texel to the next at dusk. Interpolated linearly, it would fade in lurches.
vec4 pack_fourth_root(vec3 value) { return pack_root(sqrt(value)); }
vec3 unpack_fourth_root(vec4 texel) { return unpack_root(texel) * unpack_root(texel); }

#endif
