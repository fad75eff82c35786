"""Whether a change has slowed the tracer: the same samples, timed beside the program at an earlier commit."""

import statistics
import tempfile
from pathlib import Path

import numpy as np

import airlight as package

from .program import Airlight, result_of

#: Enough for about half a second each.
SAMPLES = {"noon": 16, "sunset": 10, "dusk": 6, "twilight": 6, "ridges": 4, "fog": 6, "street": 6, "cumulus": 2}
ROUNDS = 10


def run(airlight: Airlight, earlier: Airlight) -> None:
    """The two run side by side, so that a machine whose speed drifts slows them alike."""
    scenes = earlier.path.parents[1] / "scenes"  # its own, which have no key that it does not know
    programs = [Airlight(one.path, quiet=True) for one in (airlight, earlier)]
    ratios = []
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder) / name for name in ("now.exr", "before.exr")]
        for name, samples in SAMPLES.items():
            render = ("render", scenes / f"{name}.toml", "--set", "camera.resolution=[48, 27]", "--spp", samples)
            options = ("--threads", 1, "--no-checkpoint")
            times = []
            for turn in range(ROUNDS):
                order = (0, 1) if turn % 2 else (1, 0)
                running = {i: programs[i].start(*render, *options, "-o", files[i]) for i in order}
                times.append(result_of(running[0])["seconds"] / result_of(running[1])["seconds"])
            time = statistics.median(times)
            errors = [package.Image.read(file).error for file in files]
            variance = float(np.median((errors[0] / errors[1])[errors[1] > 0]) ** 2)
            ratios.append(time * variance)
            print(f"{name}: {time:.3f} times the time, and {variance:.3f} times the variance", flush=True)
    print(f"In the geometric mean, equal error takes {statistics.geometric_mean(ratios):.3f} times as long")
