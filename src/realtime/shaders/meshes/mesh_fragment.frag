#version 450
#include "scenery_bindings.glsl"

#include "fragment.glsl"
#include "mesh_data.glsl"
#include "raster_constants.glsl"

layout(constant_id = 0) const bool OPAQUE = true;

layout(location = 0) flat in ivec2 identity;
layout(location = 1) in vec2 uv;
layout(location = 0) out vec4 seen;  // a Fragment, packed

const float LEAST_THROUGH = 1e-6;

// Of two surfaces at one depth, the earlier instance is drawn first.
bool is_behind(Fragment other) {
    return gl_FragCoord.z < other.depth || (gl_FragCoord.z == other.depth && identity.x > other.instance);
}

void main() {
    float through = 0.0;
    if (!OPAQUE) {
        int finish = instances[identity.x].finish;
        float opacity = finishes[finish].opacity * colour_at(finishes[finish].colour_map, uv).a;
        bool follows = purpose == LATER_LAYER || purpose == LAST_LAYER;
        Fragment before = NOTHING_IN_FRONT;
        if (follows || purpose == PANES) before = fragment_at(layer_in_front, ivec2(gl_FragCoord.xy));
        if (opacity <= 0.0 || (follows && (before.through == 0.0 || !is_behind(before)))) discard;
        if (opacity < 1.0 ? purpose == OPAQUE_LAYER || purpose == LAST_LAYER : purpose == PANES) discard;
        if (purpose == PANES) {
            if (is_behind(before)) discard;
            seen = vec4(gl_FragCoord.z, 1.0 - gl_FragCoord.z, opacity, opacity);
            return;
        }
        through = before.through * (1.0 - opacity);
    }
    seen = pack_fragment(Fragment(identity.x, identity.y, through > LEAST_THROUGH ? through : 0.0, gl_FragCoord.z));
}
