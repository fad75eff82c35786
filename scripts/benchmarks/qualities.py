"""The `high` sky beside the standard one, among scenery: a frame's time, and the error on scenes not shipped."""

import statistics
import time

import airlight as package
from airlight._core import RealtimeRenderer

from .program import SCENES, Airlight

QUALITIES = ("standard", "high")
TIMED = ("noon", "twilight", "shafts", "ridges", "fog", "moonlight", "street", "cumulus", "overcast", "cloudy-sunset")
FRAMES = 5

Keys = dict[str, object]


def terrain(height_m: float, albedo: float, seed: int) -> Keys:
    size = [16000, 16000, height_m]
    return {"type": "terrain", "size_m": size, "resolution": 128, "seed": seed, "material": {"albedo": albedo}}


HOUSES = [{"position_m": [x, y, 0]} for x in (-25, 25) for y in (20, 60, 100)]
UNSEEN: dict[str, Keys] = {
    "snowy mountains": {
        "sun": {"elevation_deg": 18, "azimuth_deg": 70},
        "planet": {"albedo": 0.8},
        "mesh": [terrain(2500, 0.8, 7)],
        "camera": {"position_m": [0, -7000, 1800], "elevation_deg": -5},
    },
    "a hazy range against the sun": {
        "sun": {"elevation_deg": 4, "azimuth_deg": 15},
        "atmosphere": {"visibility_km": 25},
        "mesh": [terrain(2000, 0.1, 8)],
        "camera": {"position_m": [0, -9000, 30], "elevation_deg": 8},
    },
    "houses in sunlit fog": {
        "sun": {"elevation_deg": 30, "azimuth_deg": 100},
        "fog": {"extinction_per_km": 15, "radius_km": 2, "phase": {"g": 0.8}},
        "mesh": [{"type": "box", "size_m": [20, 25, 18], "instance": HOUSES}],
        "camera": {"position_m": [0, 0, 2], "elevation_deg": 10},
    },
    "a lake at sunset": {
        "sun": {"elevation_deg": 1, "azimuth_deg": 120},
        "mesh": [
            {
                "type": "sheet",
                "size_m": [3000, 3000, 0],
                "position_m": [0, 0, 0.2],
                "material": {"type": "ggx", "albedo": 0.02, "roughness": 0.12},
            }
        ],
        "camera": {"position_m": [0, 0, 10], "elevation_deg": -8},
    },
}


def frame_times(_: Airlight) -> None:
    """At 256 × 144, with a camera that moves a little each frame. The two take turns, each with its own tables."""
    for name in TIMED:
        seconds: dict[str, list[float]] = {quality: [] for quality in QUALITIES}
        renderers = {quality: RealtimeRenderer("", "") for quality in QUALITIES}
        for frame in range(FRAMES + 1):
            for quality in QUALITIES:
                scene = package.Scene.load(SCENES / f"{name}.toml")
                x, y, z = scene["camera.position_m"]
                keys = {"camera.position_m": [x, y + frame / 4, z], "camera.resolution": [256, 144]}
                moved = scene.replace({**keys, "realtime.quality": quality})
                start = time.perf_counter()
                renderers[quality].render(moved.native, False)
                seconds[quality].append(time.perf_counter() - start)
        standard, high = (statistics.median(seconds[quality][1:]) for quality in QUALITIES)
        print(
            f"{name}: {high / standard:.2f} times {1000 * standard:.0f} ms, "
            f"after a first frame of {seconds['high'][0]:.1f} s",
            flush=True,
        )


def unseen_errors(_: Airlight) -> None:
    for name, keys in UNSEEN.items():
        scene = package.Scene(spectrum={"mode": "rgb"}, **keys).replace(
            {"camera.resolution": [32, 18], "camera.azimuth_deg": 0}
        )
        truth = package.render(scene, spp=96)
        found = [
            package.compare(
                truth,
                package.render(scene.replace({"realtime.quality": quality, "realtime.mesh_samples": 4}), "realtime"),
            )
            for quality in QUALITIES
        ]
        print(
            f"{name}: standard {found[0].mean_error:.1%}, high {found[1].mean_error:.1%}, noise {found[0].noise:.1%}",
            flush=True,
        )
