// What the two stages that rasterise meshes are told.
layout(push_constant) uniform Constants {
    vec4 to_clip[4];  // rows. Nearer is greater in z
    int purpose;
};

const int FIRST_LAYER = 0;
const int LATER_LAYER = 1;  // only what lies behind `layer_0`
const int SHADOW = 2;
