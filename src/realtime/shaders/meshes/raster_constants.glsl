// What the two stages that rasterise meshes are told.
layout(push_constant) uniform Constants {
    vec4 to_clip[4];  // rows. Nearer is greater in z
    int purpose;
};

const int FIRST_LAYER = 0;
const int LATER_LAYER = 1;   // only what lies behind `layer_in_front`
const int OPAQUE_LAYER = 2;  // only opaque surfaces
const int LAST_LAYER = 3;    // only opaque surfaces, where `layer_in_front` lets light through
const int PANES = 4;         // every transparent surface before `layer_in_front`, blended
