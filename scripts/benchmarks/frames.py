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
SIZES = ([640, 360], [160, 90])
FRAMES = 41


def report_errors() -> None:
    import airlight

    for name, keys in SKIES.items():
        errors = []
        for stem in ("noon", "sunset", "dusk"):
            truth = airlight.Image.read(SCENES.parent / "reference" / f"{stem}.exr")
            scene = airlight.Scene.load(SCENES / f"{stem}.toml").replace({**keys, "camera.resolution": [128, 72]})
            errors.append(f"{stem} {airlight.compare(truth, airlight.render(scene, 'realtime')).mean_error:.1%}")
        print(f"{name}: {', '.join(errors)}")


def report_times() -> None:
    """The skies take turns, each with its own tables, so that a machine whose speed drifts slows them alike."""
    import airlight
    from airlight._core import RealtimeRenderer

    scene = airlight.Scene.load(SCENES / "dusk.toml")
    renderers = {name: RealtimeRenderer("", "") for name in SKIES}
    for size in SIZES:
        times: dict[str, dict[str, list[float]]] = {name: defaultdict(list) for name in SKIES}
        for frame in range(FRAMES):
            motion = {"camera.position_m": [0, 0, 200 + frame], "sun.elevation_deg": 20 + frame / 10}
            for name, keys in SKIES.items():
                moved = scene.replace({**keys, **motion, "camera.resolution": size})
                for entry, value in airlight.Image(renderers[name].render(moved.native, False)[0]).metadata.items():
                    if entry.startswith("milliseconds.") and frame > 0:
                        times[name][entry.partition(".")[2]].append(float(value))
        print(f"{size[0]} × {size[1]}:")
        for name, by_pass in times.items():
            medians = {entry: statistics.median(values) for entry, values in by_pass.items()}
            passes = ", ".join(f"{entry} {value:.1f}" for entry, value in medians.items())
            print(f"  {name}: {sum(medians.values()):.1f} ms ({passes})")


def run(_: Airlight) -> None:
    report_errors()
    report_times()
