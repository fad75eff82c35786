"""The shipped scenes as whole images: their set-up, and how `--error` lands."""

import math
import tempfile
from pathlib import Path

import numpy as np

import airlight as package

from .program import ROOT, SCENES, Airlight, cost_of


def scenes() -> list[Path]:
    """Those with no reference share another's physics."""
    return [path for path in sorted(SCENES.glob("*.toml")) if (ROOT / "reference" / f"{path.stem}.exr").exists()]


def ultraviolet_scene() -> str:
    """Air and ozone as tables of a hundred rows, at wavelengths where ozone is opaque."""

    def table(density: list[float]) -> str:
        return f'density = {{ type = "table", altitudes_km = {list(range(len(density)))}, values = {density} }}'

    air = [math.exp(-km / 7.4) * (1 + 0.05 * math.sin(km / 6)) for km in range(100)]
    ozone = [math.exp(-(((km - 23) / 9) ** 2)) + 0.1 * math.exp(-km / 12) for km in range(100)]
    return f"""
spectrum.wavelengths_nm = [290, 300, 310, 320, 340]
sun.irradiance = 1
[[atmosphere.constituent]]
scattering_per_km = {{ wavelengths_nm = [290, 300, 310, 320, 340], values = [0.167, 0.144, 0.125, 0.109, 0.084] }}
{table(air)}
[[atmosphere.constituent]]
absorption_per_km = {{ wavelengths_nm = [290, 300, 310, 320, 340], values = [0.68, 0.18, 0.046, 0.013, 0.0006] }}
{table(ozone)}
"""


def set_up(airlight: Airlight) -> None:
    """From starting the program to the end of an image of one pixel."""
    with tempfile.TemporaryDirectory() as folder:
        ultraviolet = Path(folder) / "ultraviolet.toml"
        ultraviolet.write_text(ultraviolet_scene())
        tiny = ("--set", "camera.resolution=[1,1]", "--spp", 1, "--no-checkpoint", "-o", Path(folder) / "one.exr")
        for scene in (*scenes(), ultraviolet):
            print(f"{scene.stem}: {cost_of(airlight, 'render', scene, *tiny).seconds:.2f} s", flush=True)


def error_limits(airlight: Airlight) -> None:
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "image.exr"
        limits = {
            "noon": 0.003,
            "sunset": 0.01,
            "dusk": 0.02,
            "haze": 0.01,
            "ridges": 0.015,
            "shafts": 0.05,
            "fog": 0.015,
        }
        for name, limit in limits.items():
            size = ("--set", "camera.resolution=[128,72]")
            result = airlight("render", SCENES / f"{name}.toml", *size, "--error", limit, "--no-checkpoint", "-o", file)
            image = package.Image.read(file)
            errors = (image.error / np.abs(image.radiance)).max(axis=2) / limit
            print(
                f"{name} at {limit:.1%}: {result['samples']:.0f} samples. {(errors > 1.1).mean():.1%} of the pixels "
                f"end more than 10% above the limit, and the median ends at {np.median(errors):.2f} of it. "
                f"{image.reliable.mean():.1%} are reliable",
                flush=True,
            )
