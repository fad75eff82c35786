// From what was rasterised to a point on a surface. Only the triangle's number is read back: the point is found by
// meeting the view ray with its plane, so that one method serves every projection. Reads `mesh_layer`.
#ifndef AIRLIGHT_VISIBILITY
#define AIRLIGHT_VISIBILITY

#include "camera.glsl"
#include "fragment.glsl"
#include "mesh_data.glsl"

struct Surface {
    float distance;
    vec3 position;
    vec3 facing;  // the plane's normal, on the viewer's side
    vec3 normal;
    vec3 albedo;
    vec3 emission;
    float roughness;
    float metallic;
};

// A wide view is rasterised as the faces of a cube, three across and two down: +x, +y, +z, and then their opposites.
ivec2 raster_texel(vec2 unit, vec3 direction) {
    ivec2 size = textureSize(mesh_layer, 0);
    if (camera.projection == PERSPECTIVE || camera.projection == ORTHOGRAPHIC)
        return min(ivec2(unit * vec2(size)), size - 1);
    vec3 reach = abs(direction);
    int axis = reach.x >= max(reach.y, reach.z) ? 0 : (reach.y >= reach.z ? 1 : 2);
    vec3 turned = axis == 0 ? direction.yzx : (axis == 1 ? direction.zxy : direction);
    int side = size.y / 2;
    return clamp(ivec2((0.5 + 0.5 * turned.xy / abs(turned.z)) * float(side)), 0, side - 1) +
           side * ivec2(axis, turned.z < 0.0 ? 1 : 0);
}

vec3 in_channels(vec3 texel) { return clamp(scenery.texel_weights * texel, 0.0, 1.0); }

Surface surface_on(Fragment seen, vec3 from, vec3 direction) {
    ivec3 corners = ivec3(indices[3 * seen.triangle], indices[3 * seen.triangle + 1], indices[3 * seen.triangle + 2]);
    vec3 a = position_of(seen.instance, corners.x);
    vec3 ab = position_of(seen.instance, corners.y) - a;
    vec3 ac = position_of(seen.instance, corners.z) - a;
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
    mat3 m = mat3(instances[seen.instance].to_camera);
    vec3 facing = slope == 0.0
                      ? -direction
                      : normalize(-sign(slope) * across / max(max(abs(across.x), abs(across.y)), abs(across.z)));
    vec3 normal = mat3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])) * smooth_normal;
    normal *= sign(dot(normal, facing));
    normal = dot(normal, direction) < 0.0 ? normalize(normal) : facing;

    Finish finish = finishes[instances[seen.instance].finish];
    return Surface(distance(position, from), position, facing, normal,
                   finish.albedo * in_channels(colour_at(finish.colour_map, uv).rgb) * in_channels(colour),
                   finish.emission * in_channels(colour_at(finish.emission_map, uv).rgb), finish.roughness,
                   finish.metallic);
}

#endif
