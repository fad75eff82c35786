"""Renders Blender's sky texture through a scene's camera. It runs in a Python that has `bpy`, and not airlight."""

import math
import sys
import tomllib
from pathlib import Path

import bpy

scene_file, model, output = sys.argv[1:]
keys = tomllib.loads(Path(scene_file).read_text())
bpy.ops.wm.read_factory_settings(use_empty=True)
scene = bpy.context.scene

scene.world = bpy.data.worlds.new("sky")
nodes = scene.world.node_tree
sky = nodes.nodes.new("ShaderNodeTexSky")
sky.sky_type = model
elevation, azimuth = (math.radians(keys["sun"][name]) for name in ("elevation_deg", "azimuth_deg"))
sky.sun_elevation, sky.sun_rotation = elevation, azimuth
level = math.cos(elevation)
sky.sun_direction = (level * math.sin(azimuth), level * math.cos(azimuth), math.sin(elevation))
sky.altitude = keys["camera"]["position_m"][2]
sky.sun_disc = False
nodes.links.new(sky.outputs[0], nodes.nodes["Background"].inputs["Color"])

scene.camera = bpy.data.objects.new("camera", bpy.data.cameras.new("camera"))
scene.camera.data.angle = math.radians(keys["camera"]["fov_deg"])
turn = (90 + keys["camera"]["elevation_deg"], 0, -keys["camera"]["azimuth_deg"])
scene.camera.rotation_euler = [math.radians(angle) for angle in turn]

scene.render.engine = "CYCLES"
scene.cycles.samples = 64
scene.cycles.use_denoising = scene.cycles.use_adaptive_sampling = False
scene.cycles.pixel_filter_type = "BOX"
scene.render.resolution_x, scene.render.resolution_y = keys["camera"]["resolution"]
scene.render.image_settings.file_format = "OPEN_EXR"
scene.render.filepath = output
bpy.ops.render.render(write_still=True)
