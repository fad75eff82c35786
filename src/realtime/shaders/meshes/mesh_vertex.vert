#version 450
#include "scenery_bindings.glsl"

#include "mesh_data.glsl"
#include "raster_constants.glsl"

layout(location = 0) flat out ivec2 identity;
layout(location = 1) out vec2 uv;

void main() {
    int vertex = indices[gl_VertexIndex];
    vec4 p = vec4(position_of(gl_InstanceIndex, vertex), 1);
    gl_Position = vec4(dot(to_clip[0], p), dot(to_clip[1], p), dot(to_clip[2], p), dot(to_clip[3], p));
    identity = ivec2(gl_InstanceIndex, gl_VertexIndex / 3);
    uv = vec2(attributes[vertex].uv[0], attributes[vertex].uv[1]);
}
