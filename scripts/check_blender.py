"""Holds airlight's picture of Blender's glTF exports against Cycles's picture of the same scene."""

import argparse
import subprocess
import sys
from pathlib import Path

import numpy as np

import airlight

TOLERANCE = 0.002


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", type=Path, help="a Python that has bpy 5")
    parser.add_argument("-o", "--output", type=Path, default=Path("out/blender"), help="a folder for the files")
    options = parser.parse_args()
    folder = options.output.resolve()
    folder.mkdir(parents=True, exist_ok=True)
    script = Path(__file__).with_name("engines") / "export_from_blender.py"
    subprocess.run([options.python, script, folder], check=True, stdout=subprocess.DEVNULL)
    first, second = (airlight.Image.read(folder / f"cycles-{seed}.exr").radiance for seed in (0, 1))
    cycles = airlight.Image.from_array((first + second) / 2, np.abs(first - second) / 2)

    camera = {"projection": "orthographic", "position_m": [0, 0, 20], "elevation_deg": -90, "azimuth_deg": 0}
    verdicts = []
    for name in ("nodes.glb", "instanced.gltf", "draco.glb"):
        scene = airlight.Scene(
            spectrum={"mode": "rgb"},
            atmosphere={"preset": "none"},
            planet={"albedo": 1},  # under a white sky, a white ground is more of that sky
            sun={"irradiance": 0},
            environment={"radiance": 1},
            camera=camera | {"width_m": 8, "resolution": list(first.shape[1::-1])},
            mesh=[{"file": str(folder / name), "position_m": [0, 0, 1000]}],
        ).replace({"camera.position_m": [0, 0, 1020]})
        found = airlight.compare(airlight.render(scene, spp=256), cycles, tolerance=TOLERANCE)
        biases = " ".join(f"{bias:+.2%}" for bias in found.bias)
        print(f"{name}: {found.verdict}, bias {biases}, mean error {found.mean_error:.2%}, noise {found.noise:.2%}")
        verdicts.append(found.verdict)
    return int(set(verdicts) != {"pass"})


if __name__ == "__main__":
    sys.exit(main())
