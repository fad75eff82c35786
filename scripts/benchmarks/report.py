"""The memory that a suite of 40 captures takes to judge and report, and the size of its page."""

import tempfile
from pathlib import Path

from .program import SCENES, Airlight, cost_of

COUNT = 40


def run(airlight: Airlight) -> None:
    airlight = Airlight(airlight.path, quiet=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        scene = (SCENES / "sunset.toml").read_text().partition("[validate]")[0]
        (folder / "0.toml").write_text(scene)
        airlight("render", folder / "0.toml", "--method", "realtime", "-o", folder / "0.exr")
        suite = ("validate", folder, "--images", folder, "-o", folder / "report")
        airlight(*suite, "--update", "--accept", "--spp", 2)
        for i in range(1, COUNT):
            for kind in ("{}.toml", "{}.exr", "{}.known.json", "reference/{}.exr"):
                (folder / kind.format(i)).hardlink_to(folder / kind.format(0))
        for words, options in {"pass": (), "fail": ("--scale", 1.1)}.items():
            cost = cost_of(airlight, *suite, *options)
            page = (folder / "report" / "report.html").stat().st_size
            print(
                f"{COUNT} scenes of 640 × 360 that {words}: {1000 * cost.gigabytes:.0f} MB,",
                f"and a page of {page / 1e6:.1f} MB",
            )
