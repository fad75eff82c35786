"""Light that smooth surfaces throw on walls: whether its error bars hold, and the CPU time to 1%."""

import resource
import tempfile
from pathlib import Path

from .program import COPIES, Airlight
from .tails import coverage_in_words

WALL = """
spectrum.mode = "rgb"
sun = { elevation_deg = 20, azimuth_deg = 60 }
[[mesh]]
type = "box"
size_m = [1, 30, 15]
position_m = [-12, 0, 1]
material.albedo = 0.7
"""
PROBE = "[[probe]]\nposition_m = [0, 0, 4]\nelevation_deg = 0\nazimuth_deg = 270\n"

WATER = 'material = { type = "ggx", roughness = 0.03, albedo = 0.02 }\n'
METAL = 'material = { type = "ggx", roughness = 0.03, metallic = 1, albedo = 0.9 }\n'
FLOOR = '[[mesh]]\ntype = "sheet"\nsize_m = [400, 400, 0]\nposition_m = [0, 0, 1]\n'
WAVES = '[[mesh]]\ntype = "terrain"\nsize_m = [80, 80, 0.1]\nfeature_m = 3\nresolution = 256\nposition_m = [0, 0, 1]\n'
UPRIGHT = '[[mesh]]\ntype = "box"\nsize_m = [24, 0.2, 15]\nposition_m = [0, -5, 1]\n'

CASES = {
    "calm water": (FLOOR + WATER, ()),
    "calm water, under a sun of no size": (FLOOR + WATER, ("--set", "sun.angular_diameter_deg=0")),
    "waves of 130,000 triangles": (WAVES + WATER, ()),
    "a mirror floor": (FLOOR + METAL, ()),
    "an upright mirror": (UPRIGHT + METAL, ()),
    "calm water and an upright mirror": (FLOOR + WATER + UPRIGHT + METAL, ()),
}


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def run(airlight: Airlight) -> None:
    """The time is that of a whole run with one probe, from the program's start."""
    airlight = Airlight(airlight.path, quiet=True)
    with tempfile.TemporaryDirectory() as folder:
        scene = Path(folder) / "wall.toml"
        for name, (meshes, options) in CASES.items():
            command = ("probe", scene, "--error", 0.01, *options)
            scene.write_text(WALL + meshes + PROBE)
            start = cpu_seconds()
            airlight(*command, "--threads", 1)
            seconds = cpu_seconds() - start
            scene.write_text(WALL + meshes + PROBE * COPIES)
            words = coverage_in_words(airlight(*command)["probes"])
            print(f"a wall beside {name}: 1% in {seconds:.2f} s of CPU time. {words}", flush=True)
