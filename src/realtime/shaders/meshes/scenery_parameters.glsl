// What the host says of meshes, local lights and fog. These lengths are in metres, from the camera's position.
#ifndef AIRLIGHT_SCENERY_PARAMETERS
#define AIRLIGHT_SCENERY_PARAMETERS

#include "parameters.glsl"

const float FAR = 1e18;  // the distance to the sky
const int CASCADES = 3;

// A run of a buffer of texels, with rows from the top. There is none if its width is 0.
struct Sheet {
    int first;
    int width;
    int height;
    int sampling;  // two bits for the wrap along each axis, one for nearest texels, and eight for the cutoff
};

struct Finish {
    vec3 albedo;
    float opacity;
    vec3 emission;
    float roughness;  // 0 for a diffuse surface
    Sheet colour_map;
    Sheet emission_map;
    float metallic;
};

struct Instance {
    mat4x3 to_camera;
    int finish;
};

struct Attributes {
    float normal[3];  // 0 where the triangle's own serves
    float uv[2];
    uint colour;  // the square roots, as bytes
};

struct Lamp {
    vec3 position;
    float radius;  // 0 unless it is a sphere
    vec3 intensity;
    float volumetric_scale;
    vec3 axis;
    float outer_haversine;  // sin² of half the angle from the axis to a spot's edge. Above 1 for other lamps
    float inner_haversine;
};

// Heights are over `foot` or, if the fog is round, over the sphere through it.
struct HeightFog {
    mat3 to_cylinder;  // two level axes, and up
    vec3 foot;         // of the cylinder's axis
    float curvature;   // of the planet, if the fog is round, and otherwise 0
    vec3 extinction;   // per metre, at the height `base`
    float base;
    vec3 albedo;
    float scale_height;
    Shape phase;
    float radius;  // 0 if there is no fog
    float top;
    float bottom;  // of the cylinder, which is the lowest ground within it
};

struct FogModel {
    vec3 colour;
    int type;
    vec3 glow;
    float glow_power;
    float start;
    float end;  // of the linear ramp, or of the artistic one
    float density;
    float intensity;
    float desaturation;
};

// A dome, a skybox, or an image of the environment.
struct SimpleSky {
    mat3 colours;  // a dome's horizon, zenith and glow, or the weights on an image's red, green and blue
    Sheet map;
    Sheet small_map;
    float exponent;
    float glow_power;
    float azimuth;  // of the image's left edge, in turns
    float disc;     // 1 if the sun's is drawn
};

// Where the light probes stand. Their spacing grows with distance from the origin, as a hyperbolic sine.
struct ProbeGrid {
    mat3 to_grid;  // toward the sun's azimuth, to its left, and up
    vec3 origin;
    float radius;  // of the sphere through the origin, over which heights are taken
    vec3 scale;
    int rings;   // of directions, from straight down to straight up
    vec3 reach;  // the inverse hyperbolic sine of the outermost probes' place, over `scale`
    int azimuths;
    ivec3 counts;
};

const int AUREOLE_POINTS = 64;

// What sharp forward peaks make of a sun of irradiance 1.
struct Aureole {
    vec3 disc_share;
    float reach;                    // in radians. 0 if there is none
    vec4 radiance[AUREOLE_POINTS];  // even in the root of the angle from the sun
};

const int UNEVENNESS_ROWS = 13;
const int UNEVENNESS_COLUMNS = 24;

struct Scenery {
    SimpleSky simple;
    mat3 to_sun_space;        // right, up and toward the sun
    vec4 cascades[CASCADES];  // the centre and the half sides of each shadow map there, finest first
    vec2 shadow_depths;       // the z of the farthest mesh from the sun, and of the nearest
    int lamp_count;
    int has_panes;       // 1 if any mesh is transparent
    mat3 texel_weights;  // from a texel's red, green and blue to the three channels
    vec3 uniform_environment;
    int shaft_steps;
    HeightFog fog;
    FogModel model;
    int fog_steps;
    int lamp_steps;
    int sky_light_side;
    ProbeGrid probes;
    Aureole aureole;
    vec3 captured_at;  // where the sky light is, in km from the planet's top
    int is_uneven;     // 1 if the next holds anything
    vec4 unevenness[UNEVENNESS_ROWS * UNEVENNESS_COLUMNS];
    ivec2 first_light_cell;  // the sun angle and the altitude with which `mesh_light_table` begins
};

#endif
