"""Error bars where rare paths carry the light: how many are judged reliable, and how often those hold."""

import tempfile
from pathlib import Path

import numpy as np

import airlight as package

from .contents import scene_with
from .program import COPIES, SCENES, Airlight, Json

UNDER_CLOUD = """
spectrum.mode = "rgb"
sun = { elevation_deg = 40, azimuth_deg = 0, irradiance = 1 }
clouds = { shape = "uniform", thickness_km = 1, extinction_per_km = 20, phase.g = 0.99 }
"""
LAMP_IN_FOG = """
spectrum.mode = "rgb"
planet.albedo = 0
sun.irradiance = 0
atmosphere.preset = "none"
fog = { extinction_per_km = [8, 10, 14], albedo = 0.9, scale_height_m = 30, radius_km = 0.5, phase.g = 0.6 }
light = [{ position_m = [0.5, 40, 2.2], intensity = 1000 }]
"""
CLOUD = UNDER_CLOUD + "[[probe]]\nelevation_deg = 30\nazimuth_deg = 90\n" * (COPIES // 2)
LAMP = LAMP_IN_FOG + "[[probe]]\nposition_m = [0, 0, 2]\nelevation_deg = 0\nazimuth_deg = 180\n" * 2 * COPIES
BOX = scene_with("a 1 m box", COPIES)

CASES = (
    ("under a cloud with g = 0.99", CLOUD, ("--spp", 256)),
    ("under a cloud with g = 0.99", CLOUD, ("--error", 0.2)),
    ("under a cloud with g = 0.98", CLOUD, ("--spp", 2048, "--set", "clouds.phase.g=0.98")),
    ("facing away from a lamp in fog", LAMP, ("--spp", 256)),
    ("facing away from a lamp in fog", LAMP, ("--error", 0.1)),
    ("a box at −8°", BOX, ("--spp", 4096, "--set", "sun.elevation_deg=-8")),
)
CLEAR_SKIES = ("noon", "sunset", "dusk", "twilight", "nightfall", "haze", "mars", "altitude", "orbit")

AUREOLE = ("camera.azimuth_deg=180", "camera.elevation_deg=58", "camera.fov_deg=15", "atmosphere.visibility_km=40")
POOLED = (
    ("noon", ("--error", 0.01), ()),
    ("noon", ("--error", 0.01), AUREOLE),
    ("haze", ("--error", 0.02), ()),
    ("ridges", ("--error", 0.03), ()),
    ("twilight", ("--spp", 6), ()),
    ("cumulus", ("--spp", 32), ("camera.resolution=[16,10]",)),
)
SEEDS = 5


def coverage_in_words(probes: list[Json]) -> str:
    """The truth is the mean of all the copies. Each is judged alone, as if the others were not there."""
    values, errors = (np.array([probe[key] for probe in probes]) for key in ("radiance", "std_error"))
    reliable = np.array([probe["reliable"] for probe in probes])
    truth = values.mean(axis=0)
    sigmas = np.abs(values - truth) / errors
    words = (
        f"{np.mean([probe['samples'] for probe in probes]):.0f} samples claim {np.median(errors / truth):.2%} for a "
        f"true {(values.std(axis=0, ddof=1) / truth).mean():.2%}, and {(sigmas <= 2).mean():.1%} are within 2 σ. "
        f"{reliable.mean():.1%} are reliable"
    )
    if reliable.any():
        words += f": {(sigmas[reliable] <= 2).mean():.1%} within 2 σ, and {(sigmas[reliable] > 4).mean():.2%} beyond 4"
    return words


def run(airlight: Airlight) -> None:
    with tempfile.TemporaryDirectory() as folder:
        scene, image = Path(folder) / "copies.toml", Path(folder) / "sky.exr"
        for name, text, limits in CASES:
            scene.write_text(text)
            words = coverage_in_words(airlight("probe", scene, *limits)["probes"])
            print(f"{name}, {limits[0]} {limits[1]}: {words}", flush=True)
        for name in CLEAR_SKIES:
            small = ("--set", "camera.resolution=[64,36]", "--no-checkpoint")
            airlight("render", SCENES / f"{name}.toml", *small, "-o", image)
            print(
                f"{name} at the default samples: {package.Image.read(image).reliable.mean():.1%} reliable", flush=True
            )


def pools(airlight: Airlight) -> None:
    """The truth is the mean of all the seeds, which lies nearer to each of them by a known factor."""
    quiet = Airlight(airlight.path, quiet=True)
    with tempfile.TemporaryDirectory() as folder:
        for case, (name, limit, changes) in enumerate(POOLED):
            settings = [word for change in ("camera.resolution=[48,27]", *changes) for word in ("--set", change)]
            images = []
            for seed in range(SEEDS):
                file = Path(folder) / f"{case}-{seed}.exr"
                quiet("render", SCENES / f"{name}.toml", *limit, *settings, "--seed", seed, "-o", file)
                images.append(package.Image.read(file))
            values = np.array([image.radiance for image in images], dtype=float)
            errors = np.array([image.error for image in images])
            reliable = np.array([image.reliable for image in images], dtype=bool)
            counted = reliable[..., None] & (errors > 0)
            sigmas = np.abs(values - values.mean(axis=0))[counted] / errors[counted] / np.sqrt(1 - 1 / SEEDS)
            print(
                f"{' '.join(map(str, (name, *limit, *changes)))}: {reliable.mean():.1%} are reliable,",
                f"{(sigmas <= 2).mean():.1%} of those within 2 σ, and {(sigmas > 4).mean():.2%} beyond 4",
                flush=True,
            )
