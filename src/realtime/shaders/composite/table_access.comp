#version 450
// For `validate --explain`: says which ray each texel of a table stands for, or stores other values in it. Both go
// through the mappings and packings that the passes use.
#include "bindings.glsl"
#include "invocation.glsl"

#include "aerial_perspective.glsl"
#include "camera.glsl"
#include "sky_view.glsl"

const int TRANSMITTANCE = 0;
const int MULTIPLE_SCATTERING = 1;
const int GROUND_LIGHT = 2;
const int SKY_VIEW = 3;
const int AERIAL_PERSPECTIVE = 4;

layout(local_size_x = 64) in;
layout(push_constant) uniform Constants {
    ivec3 size;
    int table;
    Viewer viewer;
    layout(offset = 32) float aerial_range;
    int storing;
};

// Out: altitude, μ, the sun's μ and ν, and then the length and whether the ray ends on the ground.
// In: radiance, which is negative where the texel is to stay as it is, and then optical depth.
layout(binding = 25) buffer Entries { mat2x4 entries[]; };
layout(binding = 26) writeonly uniform image2D flat_values;
layout(binding = 27) writeonly uniform image2D flat_depth;
layout(binding = 28) writeonly uniform image3D deep_values;
layout(binding = 29) writeonly uniform image3D deep_depth;

Sight sight_of(ivec3 texel) {
    vec2 unit = unit_of_texel(texel.xy, size.xy);
    if (table == TRANSMITTANCE) return make_sight(transmittance_line(unit), 0.0, 0.0, false);
    if (table == MULTIPLE_SCATTERING) return sight_from(diffuse_light_viewer(unit), 1.0, 1.0, false);
    if (table == GROUND_LIGHT) return sight_from(ground_light_viewer(unit.x), 1.0, 1.0, false);
    if (table == SKY_VIEW) return sky_view_sight(viewer, texel.xy, size.xy);
    ViewRay ray = view_ray(unit);
    return sight_through(ray.origin, ray.direction, camera.sun_direction);
}

void main() {
    int index = invocation_index();
    ivec3 texel = ivec3(index % size.x, index / size.x % size.y, index / (size.x * size.y));
    if (texel.z >= size.z) return;
    if (storing == 0) {
        Sight sight = sight_of(texel);
        float altitude = altitude_of(atmosphere.radius.x, sight.line.excess);
        float r = atmosphere.radius.x + altitude;
        float reach = table == AERIAL_PERSPECTIVE ? distance_of_slice(float(texel.z + 1), size.z, aerial_range) : 0.0;
        entries[index] =
            mat2x4(altitude, sight.line.along / r, sight.sun_along / r, sight.nu, reach, sight.grounded, 0, 0);
        return;
    }
    vec3 radiance = entries[index][0].rgb;
    vec3 depth = entries[index][1].rgb;
    if (radiance.r < 0.0) return;
    if (table == TRANSMITTANCE) imageStore(flat_values, texel.xy, pack_linear(exp(-depth)));
    if (table == MULTIPLE_SCATTERING) imageStore(flat_values, texel.xy, pack_diffuse_light(radiance));
    if (table == GROUND_LIGHT) imageStore(flat_values, texel.xy, pack_fourth_root(radiance));
    if (table == SKY_VIEW) {
        imageStore(flat_values, texel.xy, pack_root(radiance));
        imageStore(flat_depth, texel.xy, pack_root(depth));
    }
    if (table == AERIAL_PERSPECTIVE) {
        imageStore(deep_values, texel, pack_root(radiance));
        imageStore(deep_depth, texel, pack_root(depth));
    }
}
