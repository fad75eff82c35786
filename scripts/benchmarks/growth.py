"""How the time to 1% grows with a cloud's optical depth and with the number of lamps."""

import random
import tempfile
from pathlib import Path

from .program import COPIES, Airlight, converge

SECONDS = 4


def under_cloud(depth: int) -> str:
    return (
        f"""
spectrum.mode = "rgb"
sun = {{ elevation_deg = 40, azimuth_deg = 0 }}
clouds = {{ shape = "uniform", thickness_km = 1, extinction_per_km = {depth}, phase.g = 0.85 }}
"""
        + "[[probe]]\nelevation_deg = 50\nazimuth_deg = 90\n" * COPIES
    )


def among_lamps(count: int) -> str:
    """They stand at random in a square of 400 m, in fog."""
    place = random.Random(count)
    lamps = "".join(
        f"[[light]]\nposition_m = [{place.uniform(-200, 200)}, {place.uniform(-200, 200)}, 6]\n" for _ in range(count)
    )
    night = 'spectrum.mode = "rgb"\nsun.irradiance = 0\natmosphere.preset = "none"\n'
    night += "fog = { extinction_per_km = 10, phase.g = 0.6 }\n"
    return night + lamps + "[[probe]]\nelevation_deg = 10\n" * COPIES


def run(airlight: Airlight) -> None:
    cases = {f"under an optical depth of {depth}": under_cloud(depth) for depth in (10, 30, 100)}
    cases |= {f"among {count:,} lamps": among_lamps(count) for count in (10, 100, 1000)}
    with tempfile.TemporaryDirectory() as folder:
        scene = Path(folder) / "copies.toml"
        for name, text in cases.items():
            scene.write_text(text)
            print(f"{name}: 1% in {converge(airlight, scene, SECONDS).seconds_to_one_percent:.3g} s")
