"""The cached sky's speed and error against the full volume, on terrain that is far away and on terrain that is near."""

import tempfile
import time
from pathlib import Path

from .program import SCENES, Airlight

NEAR = [
    "--set",
    "mesh[0].scale=0.01",
    "--set",
    "mesh[0].position_m=[0, 170, 0]",
    "--set",
    "camera.position_m=[0, 0, 19]",
]


def run(airlight: Airlight) -> None:
    with tempfile.TemporaryDirectory() as name:
        for label, keys in (("ridges", []), ("the same, a hundredth the size", NEAR)):
            seconds, setup = {}, {}
            for sky in ("volume", "cached"):
                start = time.monotonic()
                result = airlight(
                    *("render", SCENES / "ridges.toml", "-o", Path(name) / f"{sky}.exr", "--spp", 48, *keys),
                    *("--set", "camera.resolution=[96, 54]", "--set", f"render.sky={sky}"),
                )
                seconds[sky] = result["seconds"]
                setup[sky] = time.monotonic() - start - seconds[sky]
            bias = airlight("compare", Path(name) / "volume.exr", Path(name) / "cached.exr")["bias"]
            print(
                f"{label}: the cached sky takes samples {seconds['volume'] / seconds['cached']:.1f} times as fast,",
                f"after {setup['cached'] - setup['volume']:.1f} s of baking. Its bias is",
                *(f"{channel:+.1%}" for channel in bias),
            )
