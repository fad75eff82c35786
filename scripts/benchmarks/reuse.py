"""What set-up costs when it has been paid before, in CPU time. It needs the Python package."""

import statistics
import tempfile
import time
import warnings
from pathlib import Path

import airlight as package

from .program import Airlight, timed

PROBE = "probe = [{ elevation_deg = 20 }]\n"
PROBED = {"spectral": "", "rgb": "spectrum.mode = 'rgb'", "twilight": "sun.elevation_deg = -4"}
CALLS = 50

FLIGHT = "camera.resolution = [2, 2]\nmotion = { camera_m_per_s = [200, 0, 30], sun_deg_per_s = [-0.1, 0.1] }\n"
FILMED = {"a clear day": "", "twilight": "sun.elevation_deg = -4", "cumulus in a wind": "clouds.wind_m_per_s = [10, 0]"}
FRAMES = 5


def repeated_probe(text: str) -> tuple[float, float]:
    """The seconds of the first call, and the median of the later ones. Each reads its scene anew."""
    times = []
    for _ in range(CALLS):
        start = time.process_time()
        package.probe(package.Scene.parse(text), spp=64)
        times.append(time.process_time() - start)
    return times[0], statistics.median(times[1:])


def run(airlight: Airlight) -> None:
    program = Airlight(airlight.path, quiet=True)
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        scene = Path(folder) / "sky.toml"
        for name, keys in PROBED.items():
            first, later = repeated_probe(PROBE + keys)
            print(f"A probe of 64 samples, {name}: {1000 * first:.0f} ms, and then {1000 * later:.1f} ms", flush=True)
        for name, keys in FILMED.items():
            scene.write_text(FLIGHT + keys)
            render = ("render", scene, "-o", Path(folder) / "####.exr", "--spp", 1, "--no-checkpoint", "--frames")
            print(
                f"{FRAMES} frames of four pixels, {name}: {timed(program, *render, FRAMES):.2f} s, and "
                f"{timed(program, *render, 1):.2f} s for one",
                flush=True,
            )
