"""Release 1's program, for the benchmarks that stand beside it."""

import functools
import subprocess

from .program import ROOT, Airlight

COMMIT = "024bd5a7bf75c73ab707107760341d0ea6d278f5"


@functools.cache
def release_1() -> Airlight:
    """Builds it from this repository's history, once."""
    folder = ROOT / "build" / "release-1"
    program = folder / "build" / "airlight"
    if not program.exists():
        folder.mkdir(parents=True, exist_ok=True)
        archive = subprocess.run(["git", "-C", ROOT, "archive", COMMIT], capture_output=True, check=False)
        if archive.returncode != 0:
            raise SystemExit(f"release 1 is not in this clone's history: {archive.stderr.decode().strip()}")
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        options = ("-G", "Ninja", "-DAIRLIGHT_TESTS=OFF", "-DAIRLIGHT_VIEWER=OFF")
        subprocess.run(["cmake", "-S", folder, "-B", program.parent, *options], stdout=subprocess.DEVNULL, check=True)
        subprocess.run(["ninja", "-C", program.parent, "airlight"], stdout=subprocess.DEVNULL, check=True)
    return Airlight(program)
