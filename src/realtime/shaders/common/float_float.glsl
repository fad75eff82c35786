// Numbers held as the unevaluated sum x + y of two floats, with about 48 bits (Joldes, Muller and Popescu 2017).
// `precise` stops the compiler from simplifying the rounding errors away.
#ifndef AIRLIGHT_FLOAT_FLOAT
#define AIRLIGHT_FLOAT_FLOAT

struct WideVector {
    vec3 high;
    vec3 low;
};

// a + b, exactly.
vec2 two_sum(float a, float b) {
    precise float sum = a + b;
    precise float from_b = sum - a;
    precise float error = (a - (sum - from_b)) + (b - from_b);
    return vec2(sum, error);
}

// a b, exactly. GLSL does not promise that fma is fused, so each factor is cut into halves of 12 bits.
vec2 two_product(float a, float b) {
    vec2 high = uintBitsToFloat(floatBitsToUint(vec2(a, b)) & 0xfffff000u);
    precise vec2 low = vec2(a, b) - high;
    precise float product = a * b;
    precise float error = (((high.x * high.y - product) + high.x * low.y) + low.x * high.y) + low.x * low.y;
    return vec2(product, error);
}

vec2 renormalise(float high, float low) {
    precise float sum = high + low;
    precise float error = low - (sum - high);
    return vec2(sum, error);
}

vec2 wide_add(vec2 a, vec2 b) {
    vec2 high = two_sum(a.x, b.x);
    vec2 low = two_sum(a.y, b.y);
    precise float carry = high.y + low.x;
    vec2 partial = renormalise(high.x, carry);
    precise float rest = partial.y + low.y;
    return renormalise(partial.x, rest);
}

vec2 wide_multiply(vec2 a, vec2 b) {
    vec2 high = two_product(a.x, b.x);
    precise float rest = high.y + (a.x * b.y + a.y * b.x);
    return renormalise(high.x, rest);
}

vec2 component(WideVector v, int axis) { return vec2(v.high[axis], v.low[axis]); }

vec2 wide_dot(WideVector a, WideVector b) {
    vec2 x = wide_multiply(component(a, 0), component(b, 0));
    vec2 y = wide_multiply(component(a, 1), component(b, 1));
    return wide_add(wide_add(x, y), wide_multiply(component(a, 2), component(b, 2)));
}

// scale v + offset
WideVector wide_scale_and_add(float scale, WideVector v, vec3 offset) {
    vec2 x = wide_add(wide_multiply(vec2(scale, 0), component(v, 0)), vec2(offset.x, 0));
    vec2 y = wide_add(wide_multiply(vec2(scale, 0), component(v, 1)), vec2(offset.y, 0));
    vec2 z = wide_add(wide_multiply(vec2(scale, 0), component(v, 2)), vec2(offset.z, 0));
    return WideVector(vec3(x.x, y.x, z.x), vec3(x.y, y.y, z.y));
}

#endif
