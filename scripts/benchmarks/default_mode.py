"""The error of `high` in the default, spectral mode: under clear skies from noon to dusk, and with uniform cloud."""

import random
import statistics
import tempfile
from pathlib import Path

from .program import Airlight

RAYS = 24
SUNS = (90, 55, 25, 10, 3, 0, -2, -4, -6, -8)
#: The sun's elevation, and the layer's bottom, thickness and extinction.
LAYERS = {
    "a veil of optical depth 0.5, sun at 3°": (3, 5, 0.5, 1),
    "a veil of 0.2, sun at -4°": (-4, 9, 1, 0.2),
    "a layer of 4, sun at 20°": (20, 2.5, 0.4, 10),
    "an overcast of 30, sun at 45°": (45, 0.8, 0.6, 50),
}
#: A channel that is weaker than this share of the strongest is judged against that share.
LEAST_CHANNEL = 0.1


def probes(count: int) -> str:
    """Half are on the ground, and half up to 10 km above it, where they also look down."""
    rng = random.Random(0)
    views = [(2, rng.uniform(1, 90)) if i % 2 else (rng.uniform(500, 1e4), rng.uniform(-60, 90)) for i in range(count)]
    return "".join(
        f"[[probe]]\nposition_m = [0, 0, {altitude}]\nelevation_deg = {up}\nazimuth_deg = {rng.uniform(0, 360)}\n"
        for altitude, up in views
    )


def errors_in_words(airlight: Airlight, text: str, noise: float) -> str:
    with tempfile.TemporaryDirectory() as folder:
        scene = Path(folder) / "sky.toml"
        scene.write_text(text)
        truths = airlight("probe", scene, "--error", noise)["probes"]
        words = []
        for quality in ("high", "standard"):
            drawn = airlight("probe", scene, "--method", "realtime", "--set", f"realtime.quality={quality}")["probes"]
            errors = [
                abs(found - true) / max(true, LEAST_CHANNEL * max(truth["radiance"]))
                for one, truth in zip(drawn, truths, strict=True)
                for found, true in zip(one["radiance"], truth["radiance"], strict=True)
            ]
            words.append(f"{quality} {statistics.mean(errors):.1%} on average and {max(errors):.1%} at worst")
    return ", ".join(words)


def run(airlight: Airlight) -> None:
    for elevation in SUNS:
        words = errors_in_words(airlight, f"sun.elevation_deg = {elevation}\n" + probes(RAYS), 0.003)
        print(f"clear, sun at {elevation}°: {words}", flush=True)
    for name, (elevation, bottom, thickness, extinction) in LAYERS.items():
        layer = f'shape = "uniform", bottom_km = {bottom}, thickness_km = {thickness}, extinction_per_km = {extinction}'
        text = f"sun.elevation_deg = {elevation}\nclouds = {{ {layer} }}\n" + probes(RAYS // 2)
        print(f"{name}: {errors_in_words(airlight, text, 0.015)}", flush=True)
