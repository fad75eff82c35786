// From a place in the image to a ray. Reads `camera`.
#ifndef AIRLIGHT_CAMERA
#define AIRLIGHT_CAMERA

#include "float_float.glsl"
#include "parameters.glsl"

const int PERSPECTIVE = 0;
const int EQUIRECTANGULAR = 1;
const int FISHEYE = 2;
const int ORTHOGRAPHIC = 3;

// The direction is a float-float too: from a million km, a float's last bit is 60 m at the limb.
struct ViewRay {
    WideVector origin;
    WideVector direction;  // of any length
};

// `unit` runs from 0 at the top left corner to 1 at the bottom right.
ViewRay view_ray(vec2 unit) {
    vec2 p = vec2(camera.half_width, -camera.half_height) * (2.0 * unit - 1.0);
    vec3 turn = vec3(p, 1);  // right, up and forward
    if (camera.projection == EQUIRECTANGULAR) turn = vec3(cos(p.y) * sin(p.x), sin(p.y), cos(p.y) * cos(p.x));
    if (camera.projection == FISHEYE && length(p) > 1e-3) turn = vec3(sin(length(p)) * normalize(p), cos(length(p)));
    vec3 offset = turn.x * camera.right + turn.y * camera.up;

    bool parallel = camera.projection == ORTHOGRAPHIC;
    WideVector position = WideVector(camera.position_high, camera.position_low);
    WideVector forward = WideVector(camera.forward_high, camera.forward_low);
    return ViewRay(wide_scale_and_add(1.0, position, parallel ? offset : vec3(0)),
                   wide_scale_and_add(turn.z, forward, parallel ? vec3(0) : offset));
}

// The inverse, for any camera: the place in its image of a point, given in km from its position.
vec2 unit_seen_by(Camera viewer, vec3 point) {
    vec3 turn = vec3(dot(point, viewer.right), dot(point, viewer.up), dot(point, viewer.forward_high));
    vec2 p = turn.xy;
    if (viewer.projection == PERSPECTIVE) p = turn.z > 0.0 ? p / turn.z : vec2(1e9);
    if (viewer.projection == EQUIRECTANGULAR) p = vec2(atan(turn.x, turn.z), atan(turn.y, length(turn.xz)));
    if (viewer.projection == FISHEYE) p *= atan(length(p), turn.z) / max(length(p), 1e-30);
    return 0.5 + 0.5 * p / vec2(viewer.half_width, -viewer.half_height);
}

// Where a ray starts, in the coordinates of meshes, lamps and fog.
vec3 metres_from_camera(ViewRay ray) {
    precise vec3 km = (ray.origin.high - camera.position_high) + (ray.origin.low - camera.position_low);
    return 1000.0 * km;
}

// False outside a fisheye's circle.
bool in_view(vec2 unit) {
    vec2 size = vec2(camera.width, camera.height);
    return camera.projection != FISHEYE || length((2.0 * unit - 1.0) * size) <= min(size.x, size.y);
}

#endif
