"""Time and memory to compare two 3840 × 2160 images, both with error channels."""

import tempfile
from pathlib import Path

from .program import Airlight, cost_of

SCENE = """
spectrum.mode = "rgb"
render.max_order = 1
environment.radiance = 1
sun.irradiance = 0
camera = { resolution = [3840, 2160], position_m = [0, 0, 200] }
atmosphere.constituent = [{ scattering_per_km = [0.02, 0.04, 0.08] }]
"""


def run(airlight: Airlight) -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "sky.toml").write_text(SCENE)
        images = [folder / f"{seed}.exr" for seed in (1, 2)]
        for image in images:
            airlight(
                "render",
                folder / "sky.toml",
                "--no-checkpoint",
                "--estimator",
                "plain",
                "--spp",
                2,
                "--seed",
                image.stem,
                "-o",
                image,
            )
        cost = cost_of(airlight, "compare", *images)
        print(f"two 3840 × 2160 images compare in {cost.seconds:.1f} s and {cost.gigabytes:.2f} GB")
