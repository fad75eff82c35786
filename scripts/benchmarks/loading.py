"""The time to load a scene with ten times as much in it, and to refuse one that is too large under a cap of 1 GB."""

import resource
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from .program import Airlight

TABLE = "sun.irradiance.file = 'input.csv'"
MEMORY_CAP = 1 << 30


def rows(count: int) -> str:
    return "".join(f"{300 + i / 1000},{i % 7}\n" for i in range(count))


def listed(table: str, count: int) -> str:
    return "".join(f"[[{table}]]\nname = 'n{i}'\nposition_m = [{i % 300}, {i // 300}, 5]\n" for i in range(count))


# The command, the text of its file, and that of a table beside it.
Input = tuple[str, str, str]

GROWING: dict[str, Callable[[int], Input]] = {
    "table rows": lambda count: ("scene", TABLE, rows(count)),
    "probes": lambda count: ("scene", listed("probe", count), ""),
    "lights": lambda count: ("scene", listed("light", count), ""),
}


def oversized() -> dict[str, Input]:
    return {
        "a scene of 200 MB": ("scene", "#" * 200_000_000, ""),
        "15 million numbers": ("scene", "spectrum.wavelengths_nm = [" + "1," * 15_000_000 + "]", ""),
        "100,001 probes": ("scene", listed("probe", 100_001), ""),
        "a million nested lists": ("scene", "a = " + "[" * 1_000_000, ""),
        "a key of a million parts": ("scene", "a." * 1_000_000 + "a = 1", ""),
        "65536² pixels": ("scene", "camera.resolution = [65536, 65536]", ""),
        "two million rows": ("scene", TABLE, rows(2_000_000)),
        "one line of 30 MB": ("scene", TABLE, "," * 30_000_000),
        "a million nested actors": ("import", "Begin Actor\n" * 1_000_000, ""),
        "a million actors": ("import", "Begin Actor\nEnd Actor\n" * 1_000_000, ""),
    }


def timed(airlight: Airlight, given: Input) -> tuple[float, subprocess.CompletedProcess[str]]:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "input.toml").write_text(given[1])
        Path(folder, "input.csv").write_text(given[2])
        start = time.monotonic()
        result = subprocess.run(
            [airlight.path.absolute(), given[0], "input.toml"],
            cwd=folder,
            capture_output=True,
            text=True,
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (MEMORY_CAP, MEMORY_CAP)),
        )
        return time.monotonic() - start, result


def run(airlight: Airlight) -> None:
    for name, make in GROWING.items():
        usual, large = (min(timed(airlight, make(count))[0] for _ in range(3)) for count in (10_000, 100_000))
        print(f"10,000 {name} in {usual:.2f} s, and ten times as many in {large / usual:.1f} times as long")
    for name, given in oversized().items():
        seconds, result = timed(airlight, given)
        print(f"{name}: exit {result.returncode} in {seconds:.2f} s: {result.stderr.strip():.110}")
