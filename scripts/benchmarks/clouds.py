"""A heterogeneous cloud in sun and skylight, against Mitsuba 3 and Eradiate's `eovolpath`, by CPU time to equal error.

The two cannot be installed together. So give each an environment, with `pip install numpy mitsuba` or with
`pip install numpy eradiate-mitsuba`, and name their Pythons in AIRLIGHT_PEERS, with a colon between.
Debian 12's usual LLVM is too old for Mitsuba: install a newer one, and name its library in DRJIT_LIBLLVM_PATH.
"""

import json
import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np

import airlight as package

from .cloud_race import BOTTOM, EXTINCTION, EYE, HEIGHT, RUNS, THICKNESS, WIDTH, Array, Runs
from .program import ROOT, Airlight, timed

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


def own_runs(airlight: Airlight) -> Runs:
    """The program's start and its set-up are left out, as the peers' are."""
    with tempfile.TemporaryDirectory() as name:
        scene, image = Path(name) / "cloud.toml", Path(name) / "cloud.exr"
        scene.write_text(SCENE)
        command = ("render", scene, "-o", image, "--no-checkpoint")
        start = min(timed(airlight, *command, "--spp", 1, "--set", "camera.resolution=[1,1]") for _ in range(3))

        def render(spp: int, seed: int) -> tuple[Array, float]:
            seconds = timed(airlight, *command, "--spp", spp, "--seed", seed) - start
            return package.Image.read(image).radiance[..., 1].astype(np.float64), seconds

        return Runs.of(render, RUNS, 10, first_spp=256)


def run(airlight: Airlight) -> None:
    pythons = [python for python in os.environ.get("AIRLIGHT_PEERS", "").split(os.pathsep) if python]
    if not pythons:
        print(f"The peers are skipped. {__doc__}")
        return
    ours = own_runs(Airlight(airlight.path, quiet=True))
    print(f"airlight: 1% in {ours.seconds_to_one_percent():.3g} s", flush=True)
    for python in pythons:
        command = [os.path.abspath(python), "-m", "benchmarks.cloud_peer"]
        peer = json.loads(subprocess.check_output(command, cwd=ROOT / "scripts"))
        theirs = Runs(np.array(peer["images"]), peer["seconds"])
        relative = (ours.blocks() - theirs.blocks()) / theirs.blocks().mean(axis=0)
        worst = np.abs(relative.mean(axis=0) / relative.std(axis=0, ddof=1) * np.sqrt(RUNS)).max()
        whole, seconds = relative.mean(axis=(1, 2)), theirs.seconds_to_one_percent()
        print(
            f"{peer['name']}: 1% in {seconds:.0f} s, which is {seconds / ours.seconds_to_one_percent():.0f} times as "
            f"long\n  at the best of its trials, {peer['settings']}\n  airlight differs by {whole.mean():+.2%} ± "
            f"{whole.std(ddof=1) / np.sqrt(RUNS):.2%}, and by {worst:.1f} sigma in the worst block",
            flush=True,
        )
