"""Equi-angular sampling (`fast`) against distance sampling (`plain`), for a lamp 40 m away in fog."""

import tempfile
from pathlib import Path

from .program import COPIES, Airlight, seconds_to_one_percent

SCENE = """
spectrum.mode = "rgb"
atmosphere.preset = "none"
planet.albedo = 0
sun.irradiance = 0
fog.phase.g = 0.6
light = [{ position_m = [0.5, 40, 2.2] }]
"""


def run(airlight: Airlight) -> None:
    with tempfile.TemporaryDirectory() as folder:
        scene = Path(folder) / "lamp.toml"
        for view, azimuth in (("beside the lamp", 0), ("away from it", 180)):
            scene.write_text(SCENE + f"[[probe]]\nelevation_deg = 0\nazimuth_deg = {azimuth}\n" * COPIES)
            for per_km, orders in ((10, "1"), (10, "unlimited"), (100, "1")):
                keys = ("--set", f"fog.extinction_per_km={per_km}", "--set", f"render.max_order={orders}")
                fast, plain = (
                    seconds_to_one_percent(airlight, scene, *keys, "--estimator", name) for name in ("fast", "plain")
                )
                print(
                    f"{view}, {per_km} per km, {orders} order: 1% in {1000 * fast:.3g} ms, "
                    f"or {1000 * plain:.3g} ms by distance sampling, a ratio of {plain / fast:.3g}"
                )
