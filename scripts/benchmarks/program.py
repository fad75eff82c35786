"""Running airlight, and reading what it prints."""

import json
import statistics
import subprocess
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

    def start(self, *arguments: object) -> subprocess.Popen[bytes]:
        return subprocess.Popen([self.path, *map(str, arguments), "--json"], stdout=subprocess.PIPE)

    def __call__(self, *arguments: object) -> Json:
        return result_of(self.start(*arguments))


def result_of(process: subprocess.Popen[bytes]) -> Json:
    output = process.communicate()[0]
    if process.returncode == 2:
        raise SystemExit("airlight failed")
    result: Json = json.loads(output)
    return result


def seconds_to_one_percent(airlight: Airlight, scene: Path, *options: object) -> float:
    """From the spread of independent copies of one probe, in the worst channel."""
    result = airlight("probe", scene, "--threads", 1, "--time", 1, *options)
    channels = zip(*(probe["radiance"] for probe in result["probes"]), strict=True)
    error = max(statistics.stdev(values) / statistics.mean(values) for values in channels)
    return float(result["seconds"] / COPIES * (error / 0.01) ** 2)
