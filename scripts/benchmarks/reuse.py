"""What set-up costs when it has been paid before, beside release 2, in CPU time. It needs the Python package."""

import statistics
import tempfile
import time
import warnings
from pathlib import Path

import airlight as package

from .history import RELEASE_2, program_at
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
    now, before = (Airlight(program.path, quiet=True) for program in (airlight, program_at(RELEASE_2)))
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        scene = Path(folder) / "sky.toml"
        for name, keys in PROBED.items():
            scene.write_text(PROBE + keys)
            first, later = repeated_probe(PROBE + keys)
            start = timed(before, "probe", scene, "--spp", 1, "--estimator", "plain")
            each = timed(before, "probe", scene, "--spp", 64) - start
            print(
                f"A probe of 64 samples, {name}: {1000 * first:.0f} ms, and then {1000 * later:.1f} ms. "
                f"Release 2 takes {1000 * each:.0f} ms, besides the start of its program",
                flush=True,
            )
        for name, keys in FILMED.items():
            scene.write_text(FLIGHT + keys)
            render = ("render", scene, "-o", Path(folder) / "####.exr", "--spp", 1, "--no-checkpoint", "--frames")
            print(
                f"{FRAMES} frames of four pixels, {name}: {timed(now, *render, FRAMES):.2f} s, and "
                f"{timed(now, *render, 1):.2f} s for one. Release 2 takes {timed(before, *render, FRAMES):.2f} s",
                flush=True,
            )
