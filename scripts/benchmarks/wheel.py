"""The wheel in dist/ beside the native build: the time to start, and the speed of tracing with AVX2 and without."""

import os
import statistics
import subprocess
import tempfile
import time
import venv
from pathlib import Path

from .program import ROOT, SCENES, Airlight, result_of

ROUNDS = 3
WITHOUT_AVX2 = ("env", "GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX2")


def seconds_to_start(program: Path) -> float:
    start = time.perf_counter()
    subprocess.run([program, "--version"], check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def run(native: Airlight) -> None:
    wheels = sorted((ROOT / "dist").glob("*.whl"))
    if not wheels:
        print("The wheel is skipped. To make it: scripts/package wheel")
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        os.environ.pop("PYTHONPATH", None)  # or the wheel's command would find this checkout's package
        venv.create(folder, with_pip=True)
        subprocess.run([folder / "bin/pip", "install", "--quiet", "--no-deps", wheels[-1]], check=True)
        wheel = Airlight(folder / "bin/airlight")
        starts = [statistics.median(seconds_to_start(one.path) for _ in range(9)) for one in (wheel, native)]
        megabytes = wheels[-1].stat().st_size / 1e6
        print(f"The wheel has {megabytes:.0f} MB, and starts in {starts[0]:.3f} s, against {starts[1]:.3f} s")
        for scene, samples in (("sunset", 24), ("ridges", 8)):
            arguments = ["render", SCENES / f"{scene}.toml", "--spp", samples, "--set", "camera.resolution=[64, 36]"]
            arguments += ["--threads", 1, "--no-checkpoint", "-o", folder / "image.exr"]
            ways = ((native, ()), (wheel, ()), (wheel, WITHOUT_AVX2))
            rounds = [
                [result_of(one.start(*arguments, under=under))["seconds"] for one, under in ways] for _ in range(ROUNDS)
            ]
            own, best, plain = (min(times) for times in zip(*rounds, strict=True))
            print(f"{scene}: {own / best:.2f} times the native speed, and {own / plain:.2f} without AVX2")
