// What the host says of the cloud layer, laid out for std140. Lengths are in km.
#ifndef AIRLIGHT_CLOUD_PARAMETERS
#define AIRLIGHT_CLOUD_PARAMETERS

#include "parameters.glsl"

struct Clouds {
    vec3 extinction;  // where the density is 1
    float bottom;
    vec3 albedo;
    float thickness;
    vec2 width;       // of the field's box
    float asymmetry;  // the phase function's mean cosine, or 0 if that is negative
    int tiled;
    Shape phase;
    vec3 sun_direction;
    float sun_cosine;  // of its zenith angle where the light grid is solved
    ivec3 cells;       // of that grid
    float cell_size;   // its shortest side
    float spread;
    float leak;
    float open_below;  // as a density
    float step;
    float step_growth;
    int max_steps;
    int shadow_steps;
    int air_steps;
    int light_steps;
    float forward_gain;
    int slices;         // of the light grid, each for one height of the sun
    float first_slice;  // in steps from a sun on the horizon
    vec2 zone;  // the altitudes of the air that this layer lights. With other layers, they end at its top and the next
                // one's
};

// Slices are even in the inverse hyperbolic sine of the sun's zenith cosine over this, so they crowd about sunset.
const float SLICE_COSINE = 0.03;
const float SLICE_STEP = 0.6;

// The texels of `cloud_means`: what the layer does to light, over the whole tile. There is a row for each slice.
const int MEAN_DIRECT = 0;    // the share of sunlight that passes untouched
const int MEAN_FORWARD = 1;   // the same, with what is scattered only a little
const int MEAN_SUN_DOWN = 2;  // diffuse irradiance that leaves it, over the sun's
const int MEAN_SUN_UP = 3;
const int MEAN_REFLECTED = 4;  // of diffuse light
const int MEAN_PASSED = 5;
const int MEAN_CROSSING = 6;  // as MEAN_DIRECT, for slant paths of 1, 2, 4 and so on times the layer's thickness
const int MEAN_GRAZING = MEAN_CROSSING + 3;
const int MEAN_COUNT = 16;

// What clouds do to a view ray. Its radiance becomes
// radiance + air × the clear sky's airlight + transmittance × whatever shows through that.
struct CloudPixel {
    vec3 radiance;
    float distance;  // to the clouds, in metres, or the same as `end` if there are none
    vec3 transmittance;
    float end;  // of the ray
    vec3 air;
    float frames;   // that have been blended into it
    vec3 sunlight;  // the share that reaches the ray's end or, for the sky, its start
    vec3 skylight;  // the diffuse irradiance of the ground there
};

#endif
