"""A sky in WGSL, drawn by wgpu. It needs `pip install wgpu`."""

from pathlib import Path

import numpy as np
from wgpu.utils.compute import compute_with_buffers

import airlight

SHADER = """
@group(0) @binding(0) var<storage, read> directions: array<vec4f>;
@group(0) @binding(1) var<storage, read> sun: vec4f;
@group(0) @binding(2) var<storage, read_write> radiance: array<vec4f>;

@compute @workgroup_size(1)
fn main(@builtin(global_invocation_id) id: vec3u) {
    let direction = directions[id.x];
    let depth = 8000.0 * vec3f(5.8e-6, 13.5e-6, 33.1e-6);
    var light = vec3f(0.0);
    for (var height = 1.0 / 64.0; height < 1.0; height += 1.0 / 32.0) {
        light += exp(-depth * (height / direction.y + (1.0 - height) / sun.y)) * depth / (32.0 * direction.y);
    }
    let cosine = dot(direction, sun);
    radiance[id.x] = vec4f(light * 0.0596831 * (1.0 + cosine * cosine), 1.0);
}
"""

scene = Path(__file__).with_name("flat_air.toml")
rays = airlight.rays(scene, samples=2)
directions = np.pad(rays.direction.reshape(-1, 3), ((0, 0), (0, 1))).astype(np.float32)
inputs = {0: directions, 1: np.append(rays.sun, 0).astype(np.float32)}
outputs = compute_with_buffers(inputs, {2: (directions.size, "f")}, SHADER, n=len(directions))

print(airlight.diagnose(scene, rays.image(outputs[2])))
