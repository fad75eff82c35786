"""Each real-time sky's time for a frame with a moving camera and sun, and its error. It needs the Python package."""

import statistics
from collections import defaultdict

from .program import SCENES, Airlight

SKIES = {
    "precomputed": {"realtime.sky": "precomputed"},
    "precomputed, linear": {"realtime.sky": "precomputed", "realtime.sky_view_mapping": "linear"},
    "low": {"realtime.quality": "low"},
    "standard": {},
    "high": {"realtime.quality": "high"},
}
FRAMES = 15


def run(_: Airlight) -> None:
    import airlight

    for name, keys in SKIES.items():
        errors = []
        for stem in ("noon", "sunset", "dusk"):
            truth = airlight.Image.read(SCENES.parent / "reference" / f"{stem}.exr")
            scene = airlight.Scene.load(SCENES / f"{stem}.toml").replace({**keys, "camera.resolution": [128, 72]})
            errors.append(f"{stem} {airlight.compare(truth, airlight.render(scene, 'realtime')).mean_error:.1%}")
        print(f"{name}: {', '.join(errors)}")
        for size in ([640, 360], [160, 90]):
            times = defaultdict(list)
            for frame in range(FRAMES):
                motion = {"camera.position_m": [0, 0, 200 + frame], "sun.elevation_deg": 20 + frame / 10}
                header = airlight.render(scene.replace({**motion, "camera.resolution": size}), "realtime").metadata
                for entry, value in header.items():
                    if entry.startswith("milliseconds.") and frame > 0:
                        times[entry.partition(".")[2]].append(float(value))
            medians = {entry: statistics.median(values) for entry, values in times.items()}
            passes = ", ".join(f"{entry} {value:.1f}" for entry, value in medians.items())
            print(f"  {size[0]} × {size[1]}: {sum(medians.values()):.1f} ms ({passes})")
