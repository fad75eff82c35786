// Where Vulkan puts the globals that the includes for meshes, lamps and fog read.
#include "scenery_parameters.glsl"

// This is no uniform block because lavapipe 22.3 corrupts its own memory when a loop depends on a fourth one.
layout(binding = 12, std140) readonly buffer SceneryBlock { Scenery scenery; };
layout(binding = 13) readonly buffer PositionBlock { float positions[]; };
layout(binding = 14) readonly buffer AttributeBlock { Attributes attributes[]; };
layout(binding = 15) readonly buffer IndexBlock { int indices[]; };
layout(binding = 16) readonly buffer InstanceBlock { Instance instances[]; };
layout(binding = 17) readonly buffer FinishBlock { Finish finishes[]; };
layout(binding = 18) readonly buffer TexelBlock { uint colour_texels[]; };
layout(binding = 19) readonly buffer LampBlock { Lamp lamps[]; };
layout(binding = 20) readonly buffer EnvironmentBlock { vec4 environment_texels[]; };
layout(binding = 21) readonly buffer DistantLightBlock { vec4 distant_light; };
layout(binding = 22) uniform sampler2D shadow_maps;
layout(binding = 23) uniform sampler2D layer_in_front;
layout(binding = 24) uniform sampler2D mesh_layer;
layout(binding = 25) uniform sampler2D shadow_panes;
layout(binding = 26) uniform sampler3D mesh_light_table;
layout(binding = 27) readonly buffer SkyLightBlock { vec4 sky_light[]; };
layout(binding = 44) uniform sampler3D probe_table;
