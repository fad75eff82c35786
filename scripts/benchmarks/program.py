"""Running airlight, and reading what it prints."""

import importlib.metadata
import json
import math
import resource
import statistics
import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
SCENES = ROOT / "scenes"
COPIES = 200

Json = dict[str, Any]


@dataclass
class Airlight:
    path: Path
    #: Whether to drop its warnings, for runs that are too short on purpose.
    quiet: bool = False
    #: The program that `--against` names, for the parts that can race one.
    rival: "Airlight | None" = None

    def start(self, *arguments: object, under: Sequence[str] = ()) -> subprocess.Popen[bytes]:
        command = [*under, str(self.path), *map(str, arguments), "--json"]
        return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL if self.quiet else None)

    def __call__(self, *arguments: object) -> Json:
        return result_of(self.start(*arguments))


def result_of(process: subprocess.Popen[bytes]) -> Json:
    output = process.communicate()[0]
    if process.returncode == 2:
        raise SystemExit("airlight failed")
    result: Json = json.loads(output)
    return result


def timed(airlight: Airlight, *arguments: object) -> float:
    """The CPU seconds of a whole run, which other work on the machine changes little."""

    def of_children() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    start = of_children()
    process = airlight.start(*arguments)
    process.communicate()
    if process.returncode == 2:
        raise SystemExit("airlight failed")
    return of_children() - start


@dataclass
class Cost:
    seconds: float
    gigabytes: float
    result: Json


def cost_of(airlight: Airlight, *arguments: object) -> Cost:
    """The time from starting the program to its end, and its peak memory.

    GNU time starts it, since Linux counts a parent's peak in its child's, and this process may have been large.
    """
    with tempfile.NamedTemporaryFile("r") as figures:
        timer = ("time", "--quiet", "--format", "%e %M", "--output", figures.name)
        result = result_of(airlight.start(*arguments, under=timer))
        seconds, kibibytes = map(float, figures.read().split())
    return Cost(seconds, kibibytes * 1024 / 1e9, result)


@dataclass
class Convergence:
    """What independent runs found, by channel, and the CPU time that one needs for 1% in its worst channel."""

    means: list[float]
    errors: list[float]
    seconds_to_one_percent: float

    @staticmethod
    def of(channels: Sequence[Sequence[float]], seconds_per_run: float) -> "Convergence":
        means = [statistics.mean(values) for values in channels]
        spreads = [statistics.stdev(values) for values in channels]
        worst = max(spread / mean if mean > 0 else math.inf for mean, spread in zip(means, spreads, strict=True))
        errors = [spread / math.sqrt(len(channels[0])) for spread in spreads]
        return Convergence(means, errors, seconds_per_run * (worst / 0.01) ** 2)

    def has_settled(self) -> bool:
        """Noisier runs than this have seen too few lit paths for their spread to mean much."""
        return all(0 < error < 0.1 * mean for mean, error in zip(self.means, self.errors, strict=True))

    def errors_from(self, other: "Convergence") -> float:
        pairs = zip(self.means, other.means, self.errors, other.errors, strict=True)
        return max(abs(a - b) / math.hypot(x, y) for a, b, x, y in pairs)


def converge(airlight: Airlight, scene: Path, seconds: float, *options: object) -> Convergence:
    """From the spread of a scene's probes, which must be copies of one. They draw independent numbers."""
    result = airlight("probe", scene, "--threads", 1, "--time", seconds, *options)
    channels = list(zip(*(probe["radiance"] for probe in result["probes"]), strict=True))
    return Convergence.of(channels, result["seconds"] / len(result["probes"]))


def seconds_to_one_percent(airlight: Airlight, scene: Path, *options: object) -> float:
    return converge(airlight, scene, 1, *options).seconds_to_one_percent


def has_peer(package: str) -> bool:
    """Says what to install if it is missing. It goes by the package, since two of them bring a module `mitsuba`."""
    installed = any(importlib.metadata.distributions(name=package))
    if not installed:
        print(f"The peer is skipped. To run it: .venv/bin/pip install {package}")
    return installed
