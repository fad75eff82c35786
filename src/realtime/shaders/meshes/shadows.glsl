// The sun's shadow maps, side by side in `shadow_maps`. The last covers the meshes in the foreground, and the others
// the camera's surroundings. They hold opaque surfaces, and `shadow_panes` holds the transparent ones before those.
#ifndef AIRLIGHT_SHADOWS
#define AIRLIGHT_SHADOWS

#include "fragment.glsl"
#include "scenery_parameters.glsl"

// The finest map that holds a point of sun space with room for a filter.
int cascade_of(vec2 p) {
    float room = 1.0 - 6.0 / float(textureSize(shadow_maps, 0).y);
    int cascade = CASCADES - 1;
    for (int i = CASCADES - 2; i >= 0; --i) {
        if (all(lessThan(abs(p - scenery.cascades[i].xy), room * scenery.cascades[i].zw))) cascade = i;
    }
    return cascade;
}

vec2 shadow_texel_size(int cascade) {
    return 2.0 * scenery.cascades[cascade].zw / float(textureSize(shadow_maps, 0).y);
}

vec2 shadow_place(int cascade, vec2 p) {
    return (p - scenery.cascades[cascade].xy + scenery.cascades[cascade].zw) / shadow_texel_size(cascade);
}

// A texel has the depths of the first pane and of the last, the greatest opacity of one, and that of them all. Between
// the two depths, the rest are taken to be evenly spread.
float past_panes(vec4 panes, float depth) {
    if (panes.a == 0.0 || depth >= panes.x) return 1.0;
    float passed = (panes.x - depth) / max(panes.x + panes.y - 1.0, 1e-9);
    return passed > 1.0 ? 1.0 - panes.a : pow(max((1.0 - panes.a) / (1.0 - panes.b), 1e-9), passed);
}

// The share of sunlight that gets to z, in one texel.
float clear_above(int cascade, vec2 texel, float z) {
    int side = textureSize(shadow_maps, 0).y;
    if (min(texel.x, texel.y) < 0.0 || max(texel.x, texel.y) >= float(side)) return 1.0;
    ivec2 place = ivec2(texel) + ivec2(cascade * side, 0);
    float depth = (z - scenery.shadow_depths.x) / (scenery.shadow_depths.y - scenery.shadow_depths.x);
    Fragment opaque = fragment_at(shadow_maps, place);
    if (opaque.instance >= 0 && opaque.depth > depth) return 0.0;
    return scenery.has_panes == 1 ? past_panes(texelFetch(shadow_panes, place, 0), depth) : 1.0;
}

float sun_reaches_air(vec3 position) {
    vec3 p = scenery.to_sun_space * position;
    int cascade = cascade_of(p.xy);
    return clear_above(cascade, shadow_place(cascade, p.xy), p.z);
}

// Filtered over 4 × 4 texels. Each is compared with the surface's own plane there, lifted by a texel.
float sun_reaches_surface(vec3 position, vec3 facing) {
    vec3 p = scenery.to_sun_space * position;
    vec3 n = scenery.to_sun_space * facing;
    int cascade = cascade_of(p.xy);
    vec2 size = shadow_texel_size(cascade);
    p += n * (dot(abs(n.xy), size) + 0.1 * min(size.x, size.y));
    p.z += 2e-5 * (scenery.shadow_depths.y - scenery.shadow_depths.x);
    vec2 slope = -n.xy * size / max(n.z, 0.02);
    vec2 place = shadow_place(cascade, p.xy);
    float sum = 0.0;
    for (int i = 0; i < 16; ++i) {
        vec2 texel = floor(place - 1.5) + vec2(i & 3, i >> 2);
        sum += clear_above(cascade, texel, p.z + dot(slope, texel + 0.5 - place));
    }
    return sum / 16.0;
}

// The part of an interval of a ray on which start + t slope lies between two bounds. It is empty if x ≥ y.
vec2 interval_within(vec2 interval, float start, float slope, float low, float high) {
    if (abs(slope) < 1e-12) return start >= low && start <= high ? interval : vec2(0);
    vec2 t = (vec2(low, high) - start) / slope;
    return vec2(max(interval.x, min(t.x, t.y)), min(interval.y, max(t.x, t.y)));
}

// The part of a ray on which a mesh may hide the sun.
vec2 shadowed_interval(vec3 from, vec3 direction, vec2 interval) {
    vec3 p = scenery.to_sun_space * from;
    vec3 d = scenery.to_sun_space * direction;
    vec4 whole = scenery.cascades[CASCADES - 1];
    interval = interval_within(interval, p.x - whole.x, d.x, -whole.z, whole.z);
    interval = interval_within(interval, p.y - whole.y, d.y, -whole.w, whole.w);
    return interval_within(interval, p.z, d.z, -FAR, scenery.shadow_depths.y);
}

#endif
