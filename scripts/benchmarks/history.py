"""The program as it was at an earlier commit, for `--against`."""

import functools
import subprocess

from .program import ROOT, Airlight


def git(*arguments: str) -> bytes:
    result = subprocess.run(["git", "-C", ROOT, *arguments], capture_output=True, check=False)
    if result.returncode != 0:
        raise SystemExit(f"{arguments[-1]} is not in this clone's history: {result.stderr.decode().strip()}")
    return result.stdout


@functools.cache
def program_at(commit: str) -> Airlight:
    """Builds it from this repository's history, once."""
    folder = ROOT / "build" / "history" / git("rev-parse", "--verify", commit).decode().strip()
    program = folder / "build" / "airlight"
    if not program.exists():
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(["tar", "-x", "-C", folder], input=git("archive", commit), check=True)
        options = ("-G", "Ninja", "-DAIRLIGHT_TESTS=OFF", "-DAIRLIGHT_VIEWER=OFF")
        subprocess.run(["cmake", "-S", folder, "-B", program.parent, *options], stdout=subprocess.DEVNULL, check=True)
        subprocess.run(["ninja", "-C", program.parent, "airlight"], stdout=subprocess.DEVNULL, check=True)
    return Airlight(program)
