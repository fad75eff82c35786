"""That cloud in Mitsuba 3, or in Eradiate's kernel, at the best of several settings. It prints its runs as JSON.

Both bring a module `mitsuba`, so each runs this in a Python of its own. Eradiate carries one wavelength.
"""

import importlib.metadata
import itertools
import json
import time
from dataclasses import dataclass
from typing import Any

import mitsuba as mi
import numpy as np

from .cloud_race import BOTTOM, EXTINCTION, EYE, HEIGHT, RUNS, THICKNESS, WIDTH, Array, Render, Runs
from .puffs import SIZE, puffs

Plugin = dict[str, Any]

VOXELS_PER_MAJORANT = 8
TRIAL_SECONDS, FINAL_SECONDS = 2, 16


@dataclass(frozen=True)
class Settings:
    variant: str
    integrator: str
    roulette_depth: int
    residual_tracking: bool = False
    sunward_share: float = -1


CHOICES = {
    "mitsuba": [
        Settings(variant, "volpath", depth) for variant in ("scalar_rgb", "llvm_ad_rgb") for depth in (5, 10000)
    ],
    "eradiate-mitsuba": [
        Settings("scalar_mono", "eovolpath", 10000, *choice) for choice in itertools.product((False, True), (-1, 0.1))
    ],
}


def cloud(box: Any, settings: Settings) -> Plugin:  # noqa: ANN401
    to_world = box.translate(-1).scale(2)
    grid = mi.VolumeGrid(np.ascontiguousarray(EXTINCTION * puffs().T[..., None]))
    sigma_t = mi.load_dict({"type": "gridvolume", "grid": grid, "to_world": to_world})
    medium = {"type": "heterogeneous", "sigma_t": sigma_t, "albedo": 0.99, "phase": {"type": "hg", "g": 0.85}}
    medium["has_spectral_extinction"] = False
    if settings.integrator == "eovolpath":
        cells = [count // VOXELS_PER_MAJORANT for count in SIZE]
        medium["extremum"] = {"type": "extremum_grid", "volume": sigma_t, "resolution": cells, "to_world": to_world}
        medium["use_rrt"] = settings.residual_tracking
    return medium


def scene_of(settings: Settings) -> Plugin:
    sides = np.array(SIZE) * THICKNESS / SIZE[2]
    box = mi.ScalarTransform4f().translate([0, 0, BOTTOM + THICKNESS / 2]).scale(sides / 2)
    integrator: Plugin = {"type": settings.integrator, "max_depth": -1, "rr_depth": settings.roulette_depth}
    if settings.integrator == "eovolpath":
        integrator["ddis_threshold"] = settings.sunward_share
    film = {"type": "hdrfilm", "width": WIDTH, "height": HEIGHT, "rfilter": {"type": "box"}}
    return {
        "type": "scene",
        "integrator": integrator,
        "camera": {
            "type": "perspective",
            "fov": 40,
            "to_world": mi.ScalarTransform4f().look_at(EYE, [0, 0, EYE[2]], [0, 0, 1]),
            "film": {**film, "pixel_format": "luminance"},
        },
        "sun": {"type": "directional", "direction": [-1, 0, -1], "irradiance": 1.0},
        "sky": {"type": "constant", "radiance": 0.03},
        "ground": {
            "type": "rectangle",
            "to_world": mi.ScalarTransform4f().scale(5000),
            "bsdf": {"type": "diffuse", "reflectance": 0.2},
        },
        "box": {"type": "cube", "to_world": box, "bsdf": {"type": "null"}, "interior": cloud(box, settings)},
    }


def renderer(settings: Settings) -> Render:
    mi.set_variant(settings.variant)
    scene = mi.load_dict(scene_of(settings))

    def render(spp: int, seed: int) -> tuple[Array, float]:
        start = time.process_time()
        image = np.array(mi.render(scene, spp=spp, seed=seed), dtype=np.float64)[..., 0]
        return image, time.process_time() - start

    render(4, 0)  # compiles it
    return render


def main() -> None:
    package = next(name for name in CHOICES if any(importlib.metadata.distributions(name=name)))
    settings = min(CHOICES[package], key=lambda one: Runs.of(renderer(one), 3, TRIAL_SECONDS).seconds_to_one_percent())
    best = Runs.of(renderer(settings), RUNS, FINAL_SECONDS)
    result = {
        "name": f"{package} {importlib.metadata.version(package)}",
        "settings": str(settings),
        "images": best.images.tolist(),
        "seconds": best.seconds,
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
