"""How long a render takes to stop and save, after a signal and after its time limit."""

import signal
import tempfile
import time
from pathlib import Path

from .program import SCENES, Airlight

SECONDS = 4
RENDERS = [
    ("overcast", 640, 360),
    ("street", 640, 360),
    ("overcast", 1920, 1080),
    ("noon", 1920, 1080),
    ("noon", 3840, 2160),
]


def overrun(airlight: Airlight, by_signal: bool, *arguments: object) -> float:
    with tempfile.TemporaryDirectory() as folder:
        outputs = ("-o", Path(folder) / "sky.exr", "-o", Path(folder) / "sky.png")
        start = time.monotonic()
        process = airlight.start(
            "render", *arguments, *outputs, "--error", 0.001, *(() if by_signal else ("--time", SECONDS))
        )
        if by_signal:
            time.sleep(SECONDS)
            process.send_signal(signal.SIGTERM)
        process.communicate()
        if not outputs[1].exists():
            raise SystemExit("airlight saved nothing")
        return time.monotonic() - start - SECONDS


def run(airlight: Airlight) -> None:
    quiet = Airlight(airlight.path, quiet=True)
    for name, width, height in RENDERS:
        scene = (SCENES / f"{name}.toml", "--set", f"camera.resolution=[{width}, {height}]")
        print(
            f"{name} at {width} × {height}: {overrun(quiet, True, *scene):.1f} s after a signal,",
            f"and {overrun(quiet, False, *scene):.1f} s after --time",
            flush=True,
        )
