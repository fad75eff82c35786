"""The time and memory until a whole SRTM tile has been traced, and the time to refuse a grid that cannot fit."""

import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

from .program import Airlight, cost_of

TILE = 3601
TOO_LARGE = 60001


def run(airlight: Airlight) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        waves = np.sin(np.arange(TILE) / 90)
        noise = np.random.default_rng(0).normal(0, 4, (TILE, TILE))
        (folder / "N46E007.hgt").write_bytes((1500 + 1200 * np.outer(waves, waves) + noise).astype(">i2").tobytes())
        with (folder / "large.r16").open("wb") as file:
            file.truncate(2 * TOO_LARGE**2)
        scene = folder / "scene.toml"
        probe = "probe = [{ position_m = [0, 0, 4000], elevation_deg = -10 }]"
        scene.write_text(f'{probe}\nmesh = [{{ type = "heightmap", file = "N46E007.hgt" }}]')
        cost = cost_of(airlight, "probe", scene, "--spp", 64)
        print(f"{TILE} × {TILE} heights: a first value in {cost.seconds:.1f} s and {cost.gigabytes:.2f} GB")

        start = time.perf_counter()
        command = [str(airlight.path), "probe", str(scene), "--set", "mesh[0].file=large.r16"]
        refusal = subprocess.run(command, capture_output=True, text=True, check=False)
        print(f"After {time.perf_counter() - start:.1f} s, {refusal.stderr.strip()}")
