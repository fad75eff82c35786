"""Diagnoses of random coarse marches: their CPU time, and whether they blame anything but the method."""

import random
import statistics
import time
import warnings

import airlight as package
from mistakes.marches import TRUE_CAUSES, random_marched_sky

from .program import Airlight

#: The first of the seeds. The search was tuned on those below it.
FIRST_SEED = 100
CAPTURES, SHADERS = 30, 8


def measure(name: str, seeds: range, as_capture: bool) -> None:
    seconds, blamed, stepped = [], 0, 0
    for seed in seeds:
        scene = random_marched_sky(random.Random(seed))
        capture = package.render(scene, "realtime").radiance if as_capture else None
        start = time.process_time()
        found = package.diagnose(scene, capture)
        seconds.append(time.process_time() - start)
        stepped += any(one.cause.endswith("_steps") for one in found.findings)
        if false := [one.text for one in found.findings if one.cause not in TRUE_CAUSES]:
            blamed += 1
            print(f"Seed {seed} has a false finding: {' '.join(false)}", flush=True)
    print(
        f"{len(seeds)} {name}: {statistics.median(seconds):.1f} s of CPU time in the median, and {max(seconds):.1f} s "
        f"at most. The steps are named in {stepped}, and {blamed} have a false finding",
        flush=True,
    )


def run(_: Airlight) -> None:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        measure("captures", range(FIRST_SEED, FIRST_SEED + CAPTURES), as_capture=True)
        measure("shaders", range(FIRST_SEED + CAPTURES, FIRST_SEED + CAPTURES + SHADERS), as_capture=False)
