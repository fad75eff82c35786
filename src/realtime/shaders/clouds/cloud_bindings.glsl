// Where Vulkan puts the globals that the includes for clouds read.
#include "cloud_parameters.glsl"

layout(binding = 37, std140) readonly buffer CloudBlock { Clouds clouds; };
layout(binding = 38) uniform sampler3D cloud_density;
layout(binding = 39) uniform sampler3D cloud_cells;     // the mean density, and the distance that is clear all round
layout(binding = 40) uniform sampler3D cloud_sunlight;  // diffuse, and the mean density toward the sun
layout(binding = 41) uniform sampler3D cloud_ambient;   // the shares of the radiance above the layer, and below it
layout(binding = 42) uniform sampler2D cloud_means;
layout(binding = 45) uniform sampler2D cloud_neighbours;
