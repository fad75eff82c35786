"""A sky in Slang, drawn by SlangPy. It needs `pip install slangpy`."""

from pathlib import Path

import numpy as np
import slangpy

import airlight

SHADER = """
float3 sky(float3 direction, float3 sun) {
    float3 depth = 8000 * float3(5.8e-6, 13.5e-6, 33.1e-6);
    float3 light = float3(0);
    for (float height = 1.0 / 64; height < 1; height += 1.0 / 32)
        light += exp(-depth * (height / direction.y + (1 - height) / sun.y)) * depth / (32 * direction.y);
    return light * 0.0596831 * (1 + dot(direction, sun) * dot(direction, sun));
}

[shader("compute")]
[numthreads(1, 1, 1)]
void draw(uint3 id: SV_DispatchThreadID,
          StructuredBuffer<float4> rays, uniform float3 sun, RWStructuredBuffer<float4> radiance) {
    radiance[id.x] = float4(sky(rays[id.x].xyz, sun), 1);
}
"""

scene = Path(__file__).with_name("flat_air.toml")
rays = airlight.rays(scene, samples=2)
device = slangpy.create_device(slangpy.DeviceType.cpu)
module = device.load_module_from_source("sky", SHADER)
kernel = device.create_compute_kernel(device.link_program([module], [module.entry_point("draw")]))
directions = np.pad(rays.direction.reshape(-1, 3), ((0, 0), (0, 1))).astype(np.float32)
given = device.create_buffer(data=directions, usage=slangpy.BufferUsage.shader_resource)
radiance = device.create_buffer(size=directions.nbytes, usage=slangpy.BufferUsage.unordered_access)
kernel.dispatch([len(directions), 1, 1], rays=given, sun=slangpy.float3(*rays.sun), radiance=radiance)

print(airlight.diagnose(scene, rays.image(radiance.to_numpy().view(np.float32))))
