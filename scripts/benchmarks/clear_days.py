"""What `--error 0.01` costs under a clear sky: images, probes, and a black ground."""

import tempfile
from pathlib import Path

from .program import COPIES, SCENES, Airlight, cost_of
from .tails import coverage_in_words

LIMIT = ("--error", 0.01)

#: Changes to `noon`. The rules were not fitted to the last two.
DAYS = {
    "noon at 320 × 180": ("camera.resolution=[320,180]",),
    "noon at 64 × 36": ("camera.resolution=[64,36]",),
    "spectral noon at 160 × 90": ("camera.resolution=[160,90]", "spectrum.mode=spectral"),
    "a morning with the sun in view at 160 × 90": (
        "camera.resolution=[160,90]",
        "sun.elevation_deg=25",
        "camera.azimuth_deg=160",
    ),
    "snow from 3 km up at 160 × 90": (
        "camera.resolution=[160,90]",
        "camera.position_m=[0,0,3000]",
        "camera.elevation_deg=-5",
        "planet.albedo=0.8",
    ),
}
HAZE = """
spectrum.mode = "rgb"
atmosphere.visibility_km = 20
sun.elevation_deg = 35
"""
LOW_PROBE = "[[probe]]\nelevation_deg = 6\nazimuth_deg = 140\n"


def images(program: Airlight, folder: Path) -> None:
    scene = folder / "noon.toml"
    scene.write_text((SCENES / "noon.toml").read_text().partition("[validate]")[0])
    for name, changes in DAYS.items():
        settings = [word for change in changes for word in ("--set", change)]
        render = ("render", scene, *LIMIT, *settings, "--threads", 1, "--no-checkpoint", "-o", folder / "day.exr")
        cost = cost_of(program, *render)
        width, height = map(int, name.rpartition(" at ")[2].split(" × "))
        print(
            f"{name}: {cost.seconds:.1f} s and {cost.result['samples']:.1f} samples,",
            f"with {1 - cost.result['unreliable'] / (width * height):.1%} reliable",
            flush=True,
        )


def probes(program: Airlight, folder: Path) -> None:
    scene = folder / "probes.toml"
    scene.write_text(HAZE + LOW_PROBE * (COPIES))
    for albedo in (0.3, 0):
        cost = cost_of(program, "probe", scene, *LIMIT, "--set", f"planet.albedo={albedo}")
        words = coverage_in_words(cost.result["probes"])
        print(f"Probes over an albedo of {albedo}: {cost.seconds:.1f} s. {words}", flush=True)


def full_hd(now: Airlight, folder: Path) -> None:
    size = ("--set", "camera.resolution=[1920,1080]")
    cost = cost_of(now, "render", SCENES / "noon.toml", *LIMIT, *size, "--threads", 2, "-o", folder / "large.exr")
    print(f"noon at 1920 × 1080 on two threads: {cost.seconds:.0f} s and {cost.result['samples']:.1f} samples")


def run(airlight: Airlight) -> None:
    with tempfile.TemporaryDirectory() as name:
        for program in filter(None, (airlight.rival, airlight)):
            print(program.path)
            images(Airlight(program.path, quiet=True), Path(name))
            probes(Airlight(program.path, quiet=True), Path(name))
        full_hd(Airlight(airlight.path, quiet=True), Path(name))
