// Where Vulkan puts the globals that the other includes read. An engine replaces this file and the .comp files.
#include "parameters.glsl"

layout(constant_id = 0) const int CONSTITUENT_COUNT = 1;
layout(constant_id = 1) const int DIRECTIONAL_SUNS = 0;  // 0 where diffuse light is taken to be isotropic
layout(constant_id = 2) const int SKY = 0;
layout(constant_id = 3) const bool LINEAR_LATITUDE = false;
layout(constant_id = 4) const bool CURVES = true;   // leaving out their loops cuts the time to compile threefold
layout(constant_id = 5) const int LAYER_COUNT = 0;  // of the constituents, the last so many are uniform layers of cloud

layout(binding = 0) uniform AtmosphereBlock { Atmosphere atmosphere; };
layout(binding = 1) readonly buffer CurveBlock { vec2 curve_points[]; };
layout(binding = 2) uniform LightingBlock { Lighting lighting; };
layout(binding = 3) uniform CameraBlock { Camera camera; };
layout(binding = 4) buffer StatusBlock { int loops_cut_short; };
layout(binding = 5) uniform sampler2D transmittance_table;
layout(binding = 6) uniform sampler2D multiple_scattering_table;
layout(binding = 7) uniform sampler2D ground_light_table;
layout(binding = 8) uniform sampler2D sky_view_radiance;
layout(binding = 9) uniform sampler2D sky_view_depth;
layout(binding = 10) uniform sampler3D aerial_radiance;
layout(binding = 11) uniform sampler3D aerial_depth;
layout(binding = 32) uniform sampler3D directional_table;
layout(binding = 33) uniform sampler3D scattering_table;
layout(binding = 34) uniform sampler2D ground_view;
layout(binding = 35) uniform sampler2D slice_source;
layout(binding = 36) uniform sampler2D slice_extinction;

#define FIRST_OUTPUT 30
#define SECOND_OUTPUT 31

// Lavapipe allows an invocation 65,535 turns of all its loops, and then ends each after one turn, in silence.
// Every shader calls this last, so that the host hears of it.
void check_loops() {
    int wanted = atmosphere.height > 0.0 ? 2 : 1000;  // 2, but the compiler cannot know
    int turns = 0;
    for (float x = 1.0; x < float(1 << wanted); x *= 2.0) ++turns;
    if (turns != wanted) loops_cut_short = 1;
}
