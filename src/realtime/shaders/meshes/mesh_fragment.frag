#version 450
#include "scenery_bindings.glsl"

#include "mesh_data.glsl"
#include "raster_constants.glsl"

layout(constant_id = 0) const bool OPAQUE = true;

layout(location = 0) flat in ivec2 identity;
layout(location = 1) in vec2 uv;
layout(location = 0) out vec4 seen;  // the instance from 1, the triangle in two parts, and the depth

// Sixteen thresholds, each once in any 4 × 4 texels, so that a shadow's filter averages them back to an opacity.
float ordered_threshold(ivec2 p) {
    int fine = 2 * ((p.x ^ p.y) & 1) + (p.y & 1);
    int coarse = ((p.x ^ p.y) & 2) + ((p.y >> 1) & 1);
    return (float(4 * fine + coarse) + 0.5) / 16.0;
}

void main() {
    if (!OPAQUE) {
        ivec2 texel = ivec2(gl_FragCoord.xy);
        int finish = instances[identity.x].finish;
        float opacity = finishes[finish].opacity * colour_at(finishes[finish].colour_map, uv).a;
        if (opacity <= (purpose == SHADOW ? ordered_threshold(texel) : 0.0)) discard;
        if (purpose == LATER_LAYER && gl_FragCoord.z >= texelFetch(layer_0, texel, 0).w) discard;
    }
    seen = vec4(identity.x + 1, identity.y >> 12, identity.y & 4095, gl_FragCoord.z);
}
