"""Builds a textured, instanced scene under a white sky, renders it twice in Cycles, and exports it into a folder.

It runs in a Python that has `bpy`, and not airlight.
"""

import math
import sys
from pathlib import Path
from typing import Any

import bpy
import numpy as np

SIZE = 96
WIDTH_M = 8
SAMPLES = 512


def matt_material(folder: Path, name: str, turn: float, extension: str) -> Any:  # noqa: ANN401
    """Lambertian, with a texture that is moved, turned and tiled."""
    y, x = np.mgrid[0:64, 0:64] / 63
    image = bpy.data.images.new(name, 64, 64)
    image.pixels = np.dstack([0.2 + 0.7 * x, 0.9 - 0.7 * y, 0.6 + 0.3 * np.sin(9 * x * y), 1 + 0 * x]).ravel()
    image.save(filepath=str(folder / f"{name}.png"))
    material = bpy.data.materials.new(name)
    tree = material.node_tree
    shader = tree.nodes["Principled BSDF"]
    shader.inputs["Specular IOR Level"].default_value = 0
    shader.inputs["Roughness"].default_value = 1
    uv, mapping, texture = (tree.nodes.new(f"ShaderNode{kind}") for kind in ("UVMap", "Mapping", "TexImage"))
    texture.image, texture.extension = bpy.data.images.load(str(folder / f"{name}.png")), extension
    # Cycles blends sRGB bytes before it decodes them, against glTF's rule, which would darken the seams of a tiling.
    texture.interpolation = "Closest" if extension == "REPEAT" else "Linear"
    for key, value in (("Location", (0.2, -0.3, 0)), ("Rotation", (0, 0, turn)), ("Scale", (2, 1.5, 1))):
        mapping.inputs[key].default_value = value
    tree.links.new(uv.outputs[0], mapping.inputs[0])
    tree.links.new(mapping.outputs[0], texture.inputs[0])
    tree.links.new(texture.outputs[0], shader.inputs["Base Color"])
    return material


def build(folder: Path) -> None:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.ops.mesh.primitive_plane_add(size=7, location=(0, 0, 1))
    bpy.context.object.data.materials.append(matt_material(folder, "floor", 0.4, "REPEAT"))
    bpy.ops.mesh.primitive_cube_add(size=1, location=(0, 0, 1.6))
    first = bpy.context.object
    first.data.materials.append(matt_material(folder, "box", 0, "EXTEND"))
    for i in range(6):
        copy = bpy.data.objects.new(f"box {i}", first.data)
        copy.parent, copy.location = first, (2.2 * math.cos(i), 2.2 * math.sin(i), 0.3 + 0.1 * i)
        copy.rotation_euler, copy.scale = (0.2 * i, 0.1, 0.7 * i), (1 if i % 2 else -1, 0.7, 1.2)
        bpy.context.collection.objects.link(copy)


def render(folder: Path) -> None:
    scene = bpy.context.scene
    scene.world = bpy.data.worlds.new("white")
    scene.world.node_tree.nodes["Background"].inputs[0].default_value = (1, 1, 1, 1)
    bpy.ops.object.camera_add(location=(0, 0, 20))
    scene.camera = bpy.context.object
    scene.camera.data.type, scene.camera.data.ortho_scale = "ORTHO", WIDTH_M
    scene.render.engine, scene.render.resolution_x, scene.render.resolution_y = "CYCLES", SIZE, SIZE
    scene.render.image_settings.file_format, scene.render.image_settings.color_depth = "OPEN_EXR", "32"
    cycles = scene.cycles
    cycles.samples, cycles.use_adaptive_sampling, cycles.use_denoising = SAMPLES, False, False
    cycles.max_bounces = cycles.diffuse_bounces = 64
    cycles.sample_clamp_indirect, cycles.pixel_filter_type = 0, "BOX"
    for seed in (0, 1):
        cycles.seed, scene.render.filepath = seed, str(folder / f"cycles-{seed}.exr")
        bpy.ops.render.render(write_still=True)


if __name__ == "__main__":
    output = Path(sys.argv[1])
    build(output)
    render(output)
    bpy.ops.export_scene.gltf(filepath=str(output / "nodes.glb"))
    bpy.ops.export_scene.gltf(
        filepath=str(output / "instanced.gltf"), export_format="GLTF_SEPARATE", export_gpu_instances=True
    )
    bpy.ops.export_scene.gltf(filepath=str(output / "draco.glb"), export_draco_mesh_compression_enable=True)
