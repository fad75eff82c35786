// Finds the pixels in which one sample would stand badly for the whole, as the reference's box filter sees it.
#ifndef AIRLIGHT_EDGES
#define AIRLIGHT_EDGES

#include "camera.glsl"
#include "planet.glsl"

// The limb lies between the level and the horizon. `centre` is the line through the middle of a pixel.
bool may_hold_limb(Line centre) {
    float reach = (camera.pixel_angle + 1e-5) * sqrt(atmosphere.radius.x * atmosphere.radius.x + centre.excess);
    return camera.projection == ORTHOGRAPHIC || (centre.along < reach && centre.along > -sqrt(centre.excess) - reach);
}

// 1 where the horizon crosses a pixel. From space, one on the limb may also span several scale heights.
float limb_strength(vec2 pixel, vec2 size) {
    int grounded = 0;
    vec2 heights = vec2(atmosphere.top, 0);  // the least and the greatest excess to which the corners' rays sink
    for (int corner = 0; corner < 4; ++corner) {
        ViewRay ray = view_ray((pixel + vec2(corner & 1, corner >> 1)) / size);
        Line line = line_through(atmosphere.radius, ray.origin, ray.direction);
        grounded += hits_ground(line) ? 1 : 0;
        float lowest = clamp(line.along < 0.0 ? line.lowest : line.excess, 0.0, atmosphere.top);
        heights = vec2(min(heights.x, lowest), max(heights.y, lowest));
    }
    return grounded % 4 != 0 ? 1.0 : min(3.0 * (heights.y - heights.x) / atmosphere.top, 1.0);
}

// From 0 for a smooth pixel to 1 for one that the horizon, the sun's rim or a fisheye's circle crosses.
float edge_strength(vec2 pixel, vec3 direction, Line centre) {
    vec2 size = vec2(camera.width, camera.height);
    int shown = 0;
    for (int corner = 0; corner < 4; ++corner) shown += in_view((pixel + vec2(corner & 1, corner >> 1)) / size) ? 1 : 0;
    float from_sun = dot(direction, camera.sun_direction) > 0.0 ? length(cross(direction, camera.sun_direction)) : 1.0;
    bool on_rim = lighting.sun_sine > 0.0 && abs(from_sun - lighting.sun_sine) < camera.pixel_angle;
    if (shown % 4 != 0 || on_rim) return 1.0;
    return SKY < SKY_DOME && may_hold_limb(centre) ? limb_strength(pixel, size) : 0.0;
}

#endif
