"""A heterogeneous cloud in sun and skylight, against Mitsuba 3 (`pip install mitsuba`), by time to equal error.

Mitsuba gets the best of its scalar and LLVM variants, and of two depths for roulette. Both use every core.
Debian 12's usual LLVM is too old for it: install libllvm19, and name that library in DRJIT_LIBLLVM_PATH.
"""

import statistics
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .program import ROOT, Airlight, has_peer
from .puffs import SIZE, puffs

Array = NDArray[np.float64]

WIDTH, HEIGHT, BLOCK, RUNS = 32, 24, 8, 16
BOTTOM, THICKNESS, EXTINCTION = 0.3, 1.0, 20.0  # in km
EYE = [0.0, -2.5, 0.8]

SCENE = f"""
spectrum.mode = "rgb"
atmosphere.preset = "none"
planet = {{ radius_km = 1e9, albedo = 0.2 }}
sun = {{ elevation_deg = 45, azimuth_deg = 90, angular_diameter_deg = 0, irradiance = 1 }}
environment.radiance = 0.03

[camera]
position_m = {[1000 * x for x in EYE]}
elevation_deg = 0
azimuth_deg = 0
fov_deg = 40
resolution = [{WIDTH}, {HEIGHT}]

[clouds]
shape = "grid"
file = "{ROOT / "tests" / "clouds" / "grids" / "puffs.vdb"}"
bottom_km = {BOTTOM}
thickness_km = {THICKNESS}
extinction_per_km = {EXTINCTION}
albedo = 0.99
phase.g = 0.85
"""


def mitsuba_scene(mi: Any, roulette_depth: int) -> dict[str, Any]:  # noqa: ANN401
    sides = np.array(SIZE) * THICKNESS / SIZE[2]
    centred = mi.ScalarTransform4f().translate([0, 0, BOTTOM + THICKNESS / 2]).scale(sides / 2)
    grid = mi.VolumeGrid(np.ascontiguousarray(puffs().T[..., None]))
    return {
        "type": "scene",
        "integrator": {"type": "volpath", "max_depth": -1, "rr_depth": roulette_depth},
        "camera": {
            "type": "perspective",
            "fov": 40,
            "to_world": mi.ScalarTransform4f().look_at(EYE, [0, 0, EYE[2]], [0, 0, 1]),
            "film": {"type": "hdrfilm", "width": WIDTH, "height": HEIGHT, "rfilter": {"type": "box"}},
        },
        "sun": {"type": "directional", "direction": [-1, 0, -1], "irradiance": 1.0},
        "sky": {"type": "constant", "radiance": 0.03},
        "ground": {
            "type": "rectangle",
            "to_world": mi.ScalarTransform4f().scale(5000),
            "bsdf": {"type": "diffuse", "reflectance": 0.2},
        },
        "box": {
            "type": "cube",
            "to_world": centred,
            "bsdf": {"type": "null"},
            "interior": {
                "type": "heterogeneous",
                "sigma_t": {"type": "gridvolume", "grid": grid, "to_world": centred.translate(-1).scale(2)},
                "scale": EXTINCTION,
                "albedo": 0.99,
                "phase": {"type": "hg", "g": 0.85},
            },
        },
    }


@dataclass
class Runs:
    images: Array
    seconds: float  # for one

    @staticmethod
    def of(render: Callable[[int], tuple[Array, float]], count: int) -> "Runs":
        images, times = zip(*(render(seed) for seed in range(count)), strict=True)
        return Runs(np.array(images), statistics.median(times))

    def seconds_to_one_percent(self) -> float:
        """Of a pixel's error, as the root mean square over the image, against the image's mean."""
        return float(self.seconds * self.images.var(axis=0, ddof=1).mean() / (0.01 * self.images.mean()) ** 2)

    def blocks(self) -> Array:
        return np.asarray(self.images.reshape(-1, HEIGHT // BLOCK, BLOCK, WIDTH // BLOCK, BLOCK).mean(axis=(2, 4)))


def run_mitsuba(variant: str, roulette_depth: int, spp: int, count: int) -> Runs:
    import mitsuba as mi

    mi.set_variant(variant)
    scene = mi.load_dict(mitsuba_scene(mi, roulette_depth))

    def render(seed: int) -> tuple[Array, float]:
        start = time.monotonic()
        image = np.array(mi.render(scene, spp=spp, seed=seed), dtype=np.float64)[..., 1]
        return image, time.monotonic() - start

    mi.render(scene, spp=1)  # compiles it
    return Runs.of(render, count)


def run(airlight: Airlight) -> None:
    if not has_peer("mitsuba"):
        return
    import mitsuba as mi
    import OpenEXR

    choices = [(variant, depth) for variant in ("scalar_rgb", "llvm_ad_rgb") for depth in (5, 10000)]
    trials = {choice: run_mitsuba(*choice, 24, 3).seconds_to_one_percent() for choice in choices}
    print(f"Mitsuba {mi.__version__}, seconds to 1%: " + ", ".join(f"{a} {b}: {s:.0f}" for (a, b), s in trials.items()))
    theirs = run_mitsuba(*min(trials, key=trials.__getitem__), 64, RUNS)

    with tempfile.TemporaryDirectory() as name:
        scene, image = Path(name) / "cloud.toml", Path(name) / "cloud.exr"
        scene.write_text(SCENE)

        def render(seed: int) -> tuple[Array, float]:
            seconds = airlight("render", scene, "-o", image, "--spp", 256, "--seed", seed, "--no-checkpoint")["seconds"]
            return OpenEXR.File(str(image), separate_channels=True).channels()["G"].pixels.astype(np.float64), seconds

        ours = Runs.of(render, RUNS)

    relative = (ours.blocks() - theirs.blocks()) / theirs.blocks().mean(axis=0)
    worst = np.abs(relative.mean(axis=0) / relative.std(axis=0, ddof=1) * np.sqrt(RUNS)).max()
    whole = relative.mean(axis=(1, 2))
    print(f"difference {whole.mean():+.2%} ± {whole.std(ddof=1) / np.sqrt(RUNS):.2%}, worst block {worst:.1f} sigma")
    ours_s, theirs_s = ours.seconds_to_one_percent(), theirs.seconds_to_one_percent()
    print(f"1% in {ours_s:.0f} s, and in {theirs_s:.0f} s for Mitsuba: a ratio of {ours_s / theirs_s:.2f}")
