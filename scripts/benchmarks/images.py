"""Whole images: the time to 1% by day, time and memory by size, and `fast` against `plain` on every scene."""

import tempfile
from pathlib import Path

from .program import Airlight, cost_of
from .shipped import scenes


def sizes(airlight: Airlight) -> None:
    with tempfile.TemporaryDirectory() as folder:
        scene = Path(folder) / "day.toml"
        scene.write_text("sun.elevation_deg = 40\n")
        render = ("render", scene, "-o", Path(folder) / "day.exr")
        full_hd = ("--set", "camera.resolution=[1920,1080]", "--no-checkpoint")
        day = cost_of(airlight, *render, *full_hd, "--error", 0.01)
        print(f"1920 × 1080 in spectral mode at 1%: {day.seconds:.0f} s, {day.result['samples']:.0f} samples a pixel")
        for width, height in ((960, 540), (3840, 2160)):
            size = ("--set", f"camera.resolution=[{width},{height}]", "--max-order", 1)
            cost = cost_of(airlight, *render, *size, "--spp", 4, "--error", 0.01)
            print(f"{width} × {height}: {1e6 * cost.seconds / width / height:.1f} µs a pixel, {cost.gigabytes:.2f} GB")


def estimators(airlight: Airlight) -> None:
    """The error is the mean relative difference between two seeds' pixels, and falls as the root of time."""
    with tempfile.TemporaryDirectory() as folder:
        images = [Path(folder) / f"{seed}.exr" for seed in (1, 2)]
        for scene in scenes():
            work = {}
            for estimator in ("fast", "plain"):
                options = ("--estimator", estimator, "--time", 1.5, "--set", "camera.resolution=[32,18]")
                seconds = sum(
                    airlight("render", scene, *options, "--seed", path.stem, "-o", path)["seconds"] for path in images
                )
                error = airlight("compare", *images, "--tolerance", 100)["mean_error"]  # no verdict is wanted
                work[estimator] = seconds * error**2
            print(f"{scene.stem}: plain takes {work['plain'] / work['fast']:.3g} times as long as fast")
