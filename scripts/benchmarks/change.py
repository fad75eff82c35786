"""Whether a change has slowed the tracer: the same samples, timed beside the program at an earlier commit."""

import statistics
import tempfile
from pathlib import Path

import numpy as np

import airlight as package

from .program import Airlight

#: Enough for about a second each.
SAMPLES = {"noon": 48, "sunset": 32, "dusk": 12, "twilight": 12, "ridges": 8, "fog": 12, "street": 8, "cumulus": 8}
ROUNDS = 9


def run(airlight: Airlight, earlier: Airlight) -> None:
    """The two take turns, and each counts by its quickest round, which other work on the machine slowed least."""
    scenes = earlier.path.parents[1] / "scenes"  # its own, which have no key that it does not know
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder) / name for name in ("now.exr", "before.exr")]
        for name, samples in SAMPLES.items():
            render = ("render", scenes / f"{name}.toml", "--set", "camera.resolution=[48, 27]", "--spp", samples)
            options = ("--threads", 1, "--no-checkpoint")
            rounds = [
                [
                    one(*render, *options, "-o", file)["seconds"]
                    for one, file in zip((airlight, earlier), files, strict=True)
                ]
                for _ in range(ROUNDS)
            ]
            now, before = (min(times) for times in zip(*rounds, strict=True))
            errors = [package.Image.read(file).error for file in files]
            variance = float(np.median((errors[0] / errors[1])[errors[1] > 0]) ** 2)
            ratios.append(now / before * variance)
            print(f"{name}: {now / before:.3f} times the time, and {variance:.3f} times the variance", flush=True)
    print(f"In the geometric mean, equal error takes {statistics.geometric_mean(ratios):.3f} times as long")
