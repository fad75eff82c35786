// What the host gives the shaders, laid out for std140. Lengths are in km.
#ifndef AIRLIGHT_PARAMETERS
#define AIRLIGHT_PARAMETERS

const float PI = 3.14159265358979;
const int MAX_CONSTITUENTS = 64;
const int MAX_ROWS = 112;

const int SKY_LUTS = 0;
const int SKY_PRECOMPUTED = 1;
const int SKY_DOME = 2;
const int SKY_SKYBOX = 3;

// The shape of a density or of a phase function: its numbers, or its run of `curve_points`.
struct Shape {
    vec3 numbers;
    int type;
    int first_point;
    int point_count;
};

struct Constituent {
    vec3 scattering;  // per km, where the density is 1
    vec3 absorption;
    Shape density;
    Shape phase;
};

struct Atmosphere {
    vec2 radius;  // of the ground, as a float-float
    float height;
    float top;  // the excess at that height
    Constituent constituents[MAX_CONSTITUENTS];
    vec4 rows[MAX_ROWS / 4];  // with layers, the altitudes of the directional table's rows
    int row_count;
    int first_cut;  // the rows from this one to the next are those in and between the layers
    int last_cut;
};

// Light is given relative to a unit that the composite multiplies back in, so that tables never see its magnitude.
struct Lighting {
    vec3 sun;          // irradiance
    float sun_sine;    // of the disc's angular radius
    vec3 environment;  // radiance
    float limb_darkening;
    vec3 ground_albedo;
    float multiple_scattering_factor;
    int max_order;
    int linear_diffuse;  // 1 if the multiple-scattering table holds plain values, and 0 if fourth roots
    float sun_in_air;    // each light's factor on its first scattering in a medium
    float environment_in_air;
    float fixed_sun;  // the zenith cosine about which a precomputed table for a fixed sun is baked
    int half_floats;  // 1 if the tables are stored so
};

// A view ray takes from `least` steps to `most`, which it reaches at a length of `full_length`.
struct StepRule {
    float least;
    float most;
    float full_length;
};

// All that the sky's symmetry leaves of the camera's position and the sun's direction.
struct Viewer {
    float altitude;
    float mu_sun;
};

struct Camera {
    vec3 position_high;
    int projection;
    vec3 position_low;
    float pixel_angle;  // the most that a ray turns from one pixel to the next
    vec3 forward_high;
    float half_width;  // a tangent, an angle or a length, to suit the projection
    vec3 forward_low;
    float half_height;
    vec3 right;
    float width;  // in pixels
    vec3 up;
    float height;
    vec3 sun_direction;
};

#endif
