"""What polarisation and refraction cost, over the same sky without them, and how far each moves the Earth's sky."""

import tempfile
from pathlib import Path

import numpy as np

import airlight as package

from .contents import scene_with
from .program import COPIES, Airlight, seconds_to_one_percent

SWITCHES = ("render.polarisation", "render.refraction")
SUN_ELEVATIONS = (60, 25, 2, -4)


def costs(airlight: Airlight) -> None:
    with tempfile.TemporaryDirectory() as folder:
        scene = Path(folder) / "probes.toml"
        scene.write_text(scene_with("nothing", COPIES))
        for elevation in SUN_ELEVATIONS:
            sun = ("--set", f"sun.elevation_deg={elevation}")
            without = seconds_to_one_percent(airlight, scene, *sun)
            ratios = {
                key: seconds_to_one_percent(airlight, scene, *sun, "--set", f"{key}=true") / without for key in SWITCHES
            }
            words = ", ".join(f"{ratio:.2f} times that with {key}" for key, ratio in ratios.items())
            print(f"sun at {elevation}°: 1% in {1000 * without:.3g} ms, and {words}", flush=True)


def effects(_: Airlight) -> None:
    """Over 12 directions from 200 m up, and the three channels."""
    probes = [
        {"position_m": [0, 0, 200], "elevation_deg": up, "azimuth_deg": about}
        for up in (3, 20, 45, 75)
        for about in (10, 90, 180)
    ]
    for elevation in SUN_ELEVATIONS:
        scene = package.Scene(
            spectrum={"mode": "rgb"}, sun={"elevation_deg": elevation, "azimuth_deg": 0}, probe=probes
        )
        without = package.probe(scene, error=0.002)
        for key in SWITCHES:
            change = package.probe(scene.replace({key: True}), error=0.002).radiance / without.radiance - 1
            print(
                f"sun at {elevation}°, {key}: {change.min():+.1%} to {change.max():+.1%}, "
                f"mean size {np.abs(change).mean():.1%}",
                flush=True,
            )
