"""Holds airlight against Mitsuba 3 on meshes, a transparent sheet, a sphere light and multiply scattering fog.

.venv/bin/pip install mitsuba
scripts/python scripts/check_mitsuba.py
"""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import mitsuba as mi
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Plugin = dict[str, Any]

WIDTH, HEIGHT, BLOCK = 32, 24, 4
EYE = [0.0, 0.0, 2.0]
FOG_RADIUS, FOG_TOP, SCALE_HEIGHT, EXTINCTION = 20.0, 12.0, 8.0, 0.08
LIGHT, LIGHT_RADIUS, INTENSITY = [1.0, 10.0, 5.0], 0.8, 100.0
TETRAHEDRON = "v -4 9 0\nv -1 8 0\nv -2 12 0\nv -2.5 9.5 4\nf 1 2 4\nf 2 3 4\nf 3 1 4\n"
Z_LIMIT = 4.5

SCENE = f"""
spectrum.mode = "rgb"
atmosphere.preset = "none"
planet = {{ radius_km = 1e9, albedo = 0.4 }}
sun.irradiance = 0
camera = {{ position_m = {EYE}, elevation_deg = 0, azimuth_deg = 0, fov_deg = 70, resolution = [{WIDTH}, {HEIGHT}] }}
light = [{{ type = "sphere", position_m = {LIGHT}, radius_m = {LIGHT_RADIUS}, intensity = {INTENSITY} }}]

[fog]
extinction_per_km = {1000 * EXTINCTION}
albedo = [0.95, 0.85, 0.7]
scale_height_m = {SCALE_HEIGHT}
top_m = {FOG_TOP}
radius_km = {FOG_RADIUS / 1000}
phase.g = 0.5

[[mesh]]
file = "tetrahedron.obj"
up = "z"
material = {{ type = "diffuse", albedo = [0.7, 0.5, 0.2] }}

[[mesh]]
type = "box"
position_m = [3, 13, 0]
size_m = [3, 3, 2]
material = {{ type = "ggx", albedo = 1, metallic = 1, roughness = 0.6 }}

[[mesh]]
type = "sheet"
position_m = [1.5, 6, 1.6]
elevation_deg = 90
size_m = [3, 3, 0]
material = {{ albedo = [0.2, 0.6, 0.8], opacity = 0.5 }}
"""


def diffuse(*albedo: float) -> Plugin:
    return {"type": "twosided", "bsdf": {"type": "diffuse", "reflectance": {"type": "rgb", "value": list(albedo)}}}


def mitsuba_fog() -> Plugin:
    """A grid has no exponential, but 512 layers are within 1e-6 of one. It reaches 1 m into the ground."""
    z = -1 + (FOG_TOP + 1) * (np.arange(512) + 0.5) / 512
    grid = np.tile(np.exp(-z / SCALE_HEIGHT)[:, None, None, None], (1, 2, 2, 1)).astype(np.float32)
    side = 2.02 * FOG_RADIUS
    place = mi.ScalarTransform4f().translate([-side / 2, -side / 2, -1]).scale([side, side, FOG_TOP + 1])
    return {
        "type": "heterogeneous",
        "sigma_t": {"type": "gridvolume", "grid": mi.VolumeGrid(mi.TensorXf(grid)), "to_world": place},
        "scale": EXTINCTION,
        "albedo": {"type": "rgb", "value": [0.95, 0.85, 0.7]},
        "phase": {"type": "hg", "g": 0.5},
    }


def mitsuba_scene(folder: Path) -> Plugin:
    move = mi.ScalarTransform4f().translate
    fog = {"type": "ref", "id": "fog"}
    boundary = {"bsdf": {"type": "null"}, "interior": fog}
    radiance = {"type": "rgb", "value": INTENSITY / (np.pi * LIGHT_RADIUS**2)}
    metal = {"type": "roughconductor", "material": "none", "distribution": "ggx", "alpha": 0.36}
    return {
        "type": "scene",
        "integrator": {"type": "volpath", "max_depth": -1},
        "fog": mitsuba_fog(),
        "camera": {
            "type": "perspective",
            "fov": 70,
            "near_clip": 1e-5,
            "to_world": mi.ScalarTransform4f().look_at(EYE, [0, 1, 2], [0, 0, 1]),
            "film": {"type": "hdrfilm", "width": WIDTH, "height": HEIGHT, "rfilter": {"type": "box"}},
            "medium": fog,
        },
        "wall": {"type": "cylinder", "p0": [0, 0, -1], "p1": [0, 0, FOG_TOP], "radius": FOG_RADIUS, **boundary},
        "lid": {"type": "disk", "to_world": move([0, 0, FOG_TOP]).scale(FOG_RADIUS), **boundary},
        "ground": {"type": "rectangle", "to_world": move([0, 0, 0]).scale(2000), "bsdf": diffuse(0.4, 0.4, 0.4)},
        "light": {
            "type": "sphere",
            "center": LIGHT,
            "radius": LIGHT_RADIUS,
            "bsdf": diffuse(0, 0, 0),
            "emitter": {"type": "area", "radiance": radiance},
        },
        "mesh": {
            "type": "obj",
            "filename": str(folder / "tetrahedron.obj"),
            "face_normals": True,
            "bsdf": diffuse(0.7, 0.5, 0.2),
        },
        "box": {"type": "cube", "to_world": move([3, 13, 1]).scale([1.5, 1.5, 1]), "bsdf": metal},
        "sheet": {
            "type": "rectangle",
            "to_world": move([1.5, 6, 1.6]).rotate([1, 0, 0], 90).scale(1.5),
            "bsdf": {"type": "mask", "opacity": 0.5, "bsdf": diffuse(0.2, 0.6, 0.8)},
        },
    }


def run_airlight(program: Path, folder: Path, spp: int, seed: int) -> Array:
    image = folder / "image.exr"
    command = [program, "render", folder / "scene.toml", "-o", image, "--spp", str(spp), "--seed", str(seed)]
    subprocess.run([str(word) for word in command], check=True, capture_output=True)
    bitmap = mi.Bitmap(str(image))
    names = [bitmap.struct_()[i].name for i in range(bitmap.channel_count())]
    return np.array(bitmap, dtype=np.float64)[..., [names.index(name) for name in "RGB"]]


def block_means(images: list[Array]) -> Array:
    """By run, block row, block column and channel."""
    return np.asarray(np.reshape(images, (-1, HEIGHT // BLOCK, BLOCK, WIDTH // BLOCK, BLOCK, 3)).mean(axis=(2, 4)))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--airlight", type=Path, default=Path(__file__).resolve().parents[1] / "build" / "airlight")
    parser.add_argument("--runs", type=int, default=32, help="of each renderer: their spread gives the noise")
    parser.add_argument("--spp", type=int, default=256)
    options = parser.parse_args()
    mi.set_variant("scalar_rgb")

    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "tetrahedron.obj").write_text(TETRAHEDRON)
        (folder / "scene.toml").write_text(SCENE)
        scene = mi.load_dict(mitsuba_scene(folder))
        seeds = range(options.runs)
        theirs = block_means([np.array(mi.render(scene, spp=options.spp, seed=seed)) for seed in seeds])
        ours = block_means([run_airlight(options.airlight, folder, options.spp, seed) for seed in seeds])

    relative = (ours - theirs) / ((ours + theirs).mean(axis=0) / 2)
    block_z = relative.mean(axis=0) / relative.std(axis=0, ddof=1) * np.sqrt(options.runs)
    whole = relative.mean(axis=(1, 2))
    bias, noise = whole.mean(axis=0), whole.std(axis=0, ddof=1) / np.sqrt(options.runs)
    worst = float(np.abs(block_z).max())
    agree = bool(worst <= Z_LIMIT and (np.abs(bias) <= Z_LIMIT * noise).all())
    print(json.dumps({"agree": agree, "bias": bias.tolist(), "noise": noise.tolist(), "worst_block_z": worst}))
    return 0 if agree else 1


if __name__ == "__main__":
    sys.exit(main())
