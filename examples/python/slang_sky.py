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
"""

scene = Path(__file__).with_name("flat_air.toml")
rays = airlight.rays(scene, samples=2)
device = slangpy.create_device(slangpy.DeviceType.cpu)
module = slangpy.Module.load_from_source(device, "sky", SHADER)
radiance = module.sky(rays.direction.astype(np.float32), slangpy.float3(*rays.sun), _result="numpy")

print(airlight.diagnose(scene, rays.image(radiance)))
