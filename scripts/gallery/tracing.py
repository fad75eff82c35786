"""The gallery's references. They are kept in build/gallery with their checkpoints, so each run refines them."""

import math
import time
import warnings
from pathlib import Path

import numpy as np

import airlight

ROOT = Path(__file__).resolve().parents[2]
FOLDER = ROOT / "build" / "gallery"
#: The scenes that have physics of their own. The others share a reference with one of these.
NAMES = sorted(file.stem for file in (ROOT / "reference").glob("*.exr"))
#: A mean noise that cannot be seen in a picture.
CONVERGED = 0.01
FIRST_SAMPLES = 2
GROWTH = 1.4


def scene_file(name: str) -> Path:
    return ROOT / "scenes" / f"{name}.toml"


def noise_of(image: airlight.Image) -> float:
    """The mean standard error, as a fraction of the radiance, with the floor that `compare` has."""
    floor = 0.01 * np.percentile(image.radiance, 90)
    return float(np.mean(image.error / np.maximum(image.radiance, np.maximum(floor, image.error))))


def refine(name: str, samples: int, seconds: float | None, threads: int, spent: float = 0) -> airlight.Image:
    """`spent` is the CPU time of earlier runs, which the image keeps as its `cpu_seconds`."""
    start = time.process_time()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of unreliable error bars. The page takes its figures from stored references
        checkpoint = FOLDER / f"{name}.checkpoint"
        image = airlight.render(scene_file(name), spp=samples, time=seconds, threads=threads, checkpoint=checkpoint)
    spent += time.process_time() - start
    image.native.metadata = {**image.metadata, "cpu_seconds": spent}
    image.save(FOLDER / f"{name}.exr")
    print(f"{name}: {samples} samples, {noise_of(image):.2%} noise after {spent:.0f} s", flush=True)
    return image


def reference_of(name: str, threads: int = 0) -> airlight.Image:
    FOLDER.mkdir(parents=True, exist_ok=True)
    file = FOLDER / f"{name}.exr"
    return airlight.Image.read(file) if file.exists() else refine(name, FIRST_SAMPLES, None, threads)


def trace(seconds: float, threads: int) -> None:
    """Noise falls as the root of time, so a second removes most where the noise is largest for the time spent."""
    end = time.monotonic() + seconds
    images = {name: reference_of(name, threads) for name in NAMES}
    while (left := end - time.monotonic()) > 0:
        noises = {name: noise for name, image in images.items() if (noise := noise_of(image)) > CONVERGED}
        if not noises:
            return
        spent = {name: float(image.metadata["cpu_seconds"]) for name, image in images.items()}
        name = max(noises, key=lambda one: noises[one] / spent[one])
        samples = math.ceil(GROWTH * float(images[name].metadata["samples"]))
        images[name] = refine(name, samples, left, threads, spent[name])
