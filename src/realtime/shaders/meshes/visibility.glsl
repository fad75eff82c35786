// From what was rasterised to a point on a surface. Only the triangle's number is read back: the point is found by
// meeting the view ray with its plane, so that one method serves every projection. Reads `layer_0` to `layer_3`.
#ifndef AIRLIGHT_VISIBILITY
#define AIRLIGHT_VISIBILITY

#include "camera.glsl"
#include "mesh_data.glsl"

struct Surface {
    float distance;
    vec3 position;
    vec3 facing;  // the plane's normal, on the viewer's side
    vec3 normal;
    vec3 albedo;
    vec3 emission;
    float opacity;
    float roughness;
    float metallic;
};

// A wide view is rasterised as the faces of a cube, three across and two down: +x, +y, +z, and then their opposites.
ivec2 raster_texel(vec2 unit, vec3 direction) {
    ivec2 size = textureSize(layer_0, 0);
    if (camera.projection == PERSPECTIVE || camera.projection == ORTHOGRAPHIC)
        return min(ivec2(unit * vec2(size)), size - 1);
    vec3 reach = abs(direction);
    int axis = reach.x >= max(reach.y, reach.z) ? 0 : (reach.y >= reach.z ? 1 : 2);
    vec3 turned = axis == 0 ? direction.yzx : (axis == 1 ? direction.zxy : direction);
    int side = size.y / 2;
    return clamp(ivec2((0.5 + 0.5 * turned.xy / abs(turned.z)) * float(side)), 0, side - 1) +
           side * ivec2(axis, turned.z < 0.0 ? 1 : 0);
}

// The instance and the triangle. The instance is −1 where there is none.
ivec2 triangle_seen(int layer, ivec2 texel) {
    vec4 seen = vec4(0);
    if (layer == 0) seen = texelFetch(layer_0, texel, 0);
    if (layer == 1) seen = texelFetch(layer_1, texel, 0);
    if (layer == 2) seen = texelFetch(layer_2, texel, 0);
    if (layer == 3) seen = texelFetch(layer_3, texel, 0);
    return ivec2(int(seen.x) - 1, int(seen.y) << 12 | int(seen.z));
}

vec3 in_channels(vec3 texel) { return clamp(scenery.texel_weights * texel, 0.0, 1.0); }

Surface surface_on(ivec2 triangle, vec3 from, vec3 direction) {
    ivec3 corners = ivec3(indices[3 * triangle.y], indices[3 * triangle.y + 1], indices[3 * triangle.y + 2]);
    vec3 a = position_of(triangle.x, corners.x);
    vec3 ab = position_of(triangle.x, corners.y) - a;
    vec3 ac = position_of(triangle.x, corners.z) - a;
    vec3 across = cross(ab, ac);

    // The ray may pass just outside the triangle that was drawn at the nearest sample.
    float slope = dot(direction, across);
    vec3 turn = cross(a - from, direction);
    vec2 weights = clamp(vec2(-dot(turn, ac), dot(turn, ab)) / (slope == 0.0 ? 1.0 : -slope), 0.0, 1.0);
    weights /= max(weights.x + weights.y, 1.0);
    vec3 position = a + weights.x * ab + weights.y * ac;

    vec3 smooth_normal = vec3(0);
    vec3 colour = vec3(0);
    vec2 uv = vec2(0);
    vec3 shares = vec3(1.0 - weights.x - weights.y, weights);
    for (int i = 0; i < 3; ++i) {
        int v = corners[i];
        vec3 root = unpackUnorm4x8(attributes[v].colour).rgb;
        smooth_normal += shares[i] * vec3(attributes[v].normal[0], attributes[v].normal[1], attributes[v].normal[2]);
        uv += shares[i] * vec2(attributes[v].uv[0], attributes[v].uv[1]);
        colour += shares[i] * root * root;
    }
    mat3 m = mat3(instances[triangle.x].to_camera);
    vec3 facing = slope == 0.0
                      ? -direction
                      : normalize(-sign(slope) * across / max(max(abs(across.x), abs(across.y)), abs(across.z)));
    vec3 normal = mat3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])) * smooth_normal;
    normal *= sign(dot(normal, facing));
    normal = dot(normal, direction) < 0.0 ? normalize(normal) : facing;

    Finish finish = finishes[instances[triangle.x].finish];
    vec4 texel = colour_at(finish.colour_map, uv);
    return Surface(distance(position, from), position, facing, normal,
                   finish.albedo * in_channels(texel.rgb) * in_channels(colour),
                   finish.emission * in_channels(colour_at(finish.emission_map, uv).rgb), finish.opacity * texel.a,
                   finish.roughness, finish.metallic);
}

#endif
