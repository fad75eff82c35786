// What the rasteriser leaves in a texel. Transparent meshes are drawn one layer after another, from the front.
#ifndef AIRLIGHT_FRAGMENT
#define AIRLIGHT_FRAGMENT

struct Fragment {
    int instance;  // −1 where nothing was drawn
    int triangle;
    float through;  // the share of light that passes this surface and all before it. 0 where nothing was drawn
    float depth;    // nearer is greater
};

const Fragment NO_FRAGMENT = Fragment(-1, 0, 0.0, 0.0);
const Fragment NOTHING_IN_FRONT = Fragment(-1, 0, 1.0, 2.0);

// A triangle's number is kept in the bits of a float. This offset makes that a normal one, which no device flushes.
const int LEAST_NORMAL_FLOAT = 1 << 23;

vec4 pack_fragment(Fragment one) {
    return vec4(one.instance + 1, intBitsToFloat(one.triangle + LEAST_NORMAL_FLOAT), one.through, one.depth);
}

Fragment fragment_at(sampler2D drawn, ivec2 texel) {
    vec4 seen = texelFetch(drawn, texel, 0);
    return Fragment(int(seen.x) - 1, floatBitsToInt(seen.y) - LEAST_NORMAL_FLOAT, seen.z, seen.w);
}

#endif
