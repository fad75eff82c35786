// Finds the pixels in which one sample would stand badly for the whole, as the reference's box filter sees it.
#ifndef AIRLIGHT_EDGES
#define AIRLIGHT_EDGES

#include "camera.glsl"
#include "planet.glsl"

// From 0 for a smooth pixel to 1 for one that the horizon, the sun's rim or a fisheye's circle crosses.
float edge_strength(vec2 pixel) {
    vec2 size = vec2(camera.width, camera.height);
    int grounded = 0;
    int shown = 0;
    vec2 heights = vec2(atmosphere.top, 0);  // the least and the greatest excess to which the corners' rays sink
    for (int corner = 0; corner < 4; ++corner) {
        vec2 unit = (pixel + vec2(corner & 1, corner >> 1)) / size;
        ViewRay ray = view_ray(unit);
        Line line = line_through(atmosphere.radius, ray.origin, ray.direction);
        grounded += hits_ground(line) ? 1 : 0;
        shown += in_view(unit) ? 1 : 0;
        float lowest = clamp(line.along < 0.0 ? line.lowest : line.excess, 0.0, atmosphere.top);
        heights = vec2(min(heights.x, lowest), max(heights.y, lowest));
    }
    vec3 centre = normalize(view_ray((pixel + 0.5) / size).direction.high);
    float from_sun = dot(centre, camera.sun_direction) > 0.0 ? length(cross(centre, camera.sun_direction)) : 1.0;
    bool on_rim = lighting.sun_sine > 0.0 && abs(from_sun - lighting.sun_sine) < camera.pixel_angle;
    if (SKY >= SKY_DOME) return shown % 4 != 0 || on_rim ? 1.0 : 0.0;
    if (grounded % 4 != 0 || shown % 4 != 0 || on_rim) return 1.0;

    // From space, a pixel on the limb may span several scale heights.
    return min(3.0 * (heights.y - heights.x) / atmosphere.top, 1.0);
}

#endif
